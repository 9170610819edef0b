import { readFileSync } from 'node:fs';
import path from 'node:path';
import ThawPlugin from 'thaw/serverless';

/** Calls the plugin's hooks as the framework does, up to the zips. test/ci runs it in the real frameworks. */
export async function packaged(project, { thaw = undefined, functions = {}, provider = {} } = {}, command = 'package') {
  const warnings = [];
  const service = { service: 'shop', custom: { thaw }, functions, provider, package: {} };
  const serverless = {
    serviceDir: project.root,
    service,
    processedInput: { commands: command.split(' ') },
    classes: { Error: class ServerlessError extends Error {} },
    configSchemaHandler: { defineFunctionProperties() {} },
    getProvider: () => ({ getStage: () => 'dev', getRegion: () => 'us-east-1' }),
  };
  const { hooks } = new ThawPlugin(serverless, {}, { log: { warning: (text) => warnings.push(text), info() {} } });
  await hooks.initialize();
  if (command === 'package') await hooks['before:package:createDeploymentArtifacts']();
  const zip = (name) => readFileSync(path.resolve(project.root, service.functions[name].package.artifact));
  return { functions: service.functions, provider, warnings, zip };
}
