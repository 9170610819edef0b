import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BuildError } from '../compiler/diagnostics.ts';
import { hasExistingApp } from '../snapshot/target.ts';
import { type Application, ARCHITECTURE, buildApplication, readApplication } from './application.ts';
import {
  DeployError,
  type FunctionConfig,
  type Log,
  type Serverless,
  type Settings,
  type Statement,
  type Template,
} from './framework.ts';
import { completeUrlPermission } from './function-url.ts';
import { declareFunctions } from './functions.ts';
import { localHandler } from './local.ts';
import { readOptions, type ThawOptions } from './options.ts';
import { assignRoles, sharedStatements } from './roles.ts';
import { secretAccess } from './secrets.ts';
import { smokeLoad } from './smoke-load.ts';
import { filesIn, zip } from './zip.ts';

/** Commands that ship no code and run none. They need only the functions' names, which the last build can give. */
const READS = /^(info|logs|metrics|invoke|print|deploy list.*|rollback.*)$/;
const SHIPS = /^(package|deploy|deploy function)$/;
const RUNS_HERE = /^(invoke local|offline.*)$/;

const HOST_ARCHITECTURE = process.arch === 'arm64' ? 'arm64' : 'x86_64';

/**
 * The Serverless Framework plugin. It builds the app, declares its functions, and packages each by itself.
 *
 * @example
 * ```yaml
 * service: shop
 * provider: { name: aws }
 * plugins: [thaw/serverless]
 * ```
 */
export class ThawPlugin {
  readonly hooks: Record<string, () => Promise<void>>;
  readonly #serverless: Serverless;
  readonly #flags: Settings;
  readonly #log: Log;
  #options: ThawOptions = {};
  #built: { application: Application; sources: Template } | undefined;

  constructor(serverless: Serverless, flags: Settings, { log }: { log: Log }) {
    this.#serverless = serverless;
    this.#flags = flags;
    this.#log = log;
    serverless.configSchemaHandler.defineFunctionProperties('aws', { properties: { trigger: { type: 'object' } } });

    const statements = () => sharedStatements(serverless.service.provider.compiledCloudFormationTemplate);
    let beforeEvents: Statement[] = [];
    let forEvents: Statement[] = [];
    const steps: Record<string, () => unknown> = {
      initialize: () => this.#initialize(),
      'before:package:createDeploymentArtifacts': () => this.#package(),
      'before:deploy:function:packageFunction': () => this.#package(String(flags.function)),
      'before:package:compileEvents': () => {
        beforeEvents = statements();
      },
      'after:package:compileEvents': () => {
        forEvents = statements().filter((statement) => !beforeEvents.includes(statement));
      },
      'before:package:finalize': () => this.#completeTemplate(forEvents),
    };
    this.hooks = Object.fromEntries(Object.entries(steps).map(([event, step]) => [event, () => this.#run(step)]));
  }

  async #run(step: () => unknown): Promise<void> {
    try {
      await step();
    } catch (error) {
      const isUsers = error instanceof DeployError || error instanceof BuildError;
      throw isUsers ? new this.#serverless.classes.Error(error.message, 'THAW_ERROR') : error;
    }
  }

  async #initialize(): Promise<void> {
    const { service, serviceDir, processedInput } = this.#serverless;
    const command = processedInput.commands.join(' ');
    // A deploy of an earlier package takes its functions from that package.
    if (command === 'deploy' && (this.#flags.package || service.package.path)) return;
    if (![READS, SHIPS, RUNS_HERE].some((commands) => commands.test(command))) return;

    this.#options = readOptions(service.custom?.thaw);
    const { http } = this.#options;
    const isLocal = RUNS_HERE.test(command);
    const application = await this.#build(isLocal, READS.test(command));
    const stage = this.#serverless.getProvider('aws').getStage();
    // serverless-offline has no function URLs, and an HTTP API sends the same events.
    const sources = declareFunctions(service, stage, application, isLocal && http === 'url' ? 'httpApi' : http);
    this.#built = { application, sources };
    // Keeps the build out of the packages of the service's other functions.
    service.package.patterns = ['!**/.thaw/**', ...(service.package.patterns ?? [])];
    if (!isLocal) return;
    for (const [name, config] of this.#functions()) config.handler = localHandler(serviceDir, application.outdir, name);
  }

  async #build(isLocal: boolean, mayBeOld: boolean): Promise<Application> {
    const { service, serviceDir } = this.#serverless;
    const { profile = this.#serverless.getProvider('aws').getStage(), wrap } = this.#options;
    const project = path.resolve(serviceDir, this.#options.project ?? '.');
    const architecture = isLocal ? HOST_ARCHITECTURE : service.provider.architecture;
    const properties = {
      // Only Lambda's own runtime can call a streaming handler.
      ...(isLocal && { 'thaw.lambda.streaming': false }),
      ...(architecture && { [ARCHITECTURE]: architecture }),
    };
    try {
      const options = { project, profile, wrap, properties: { ...this.#options.properties, ...properties } };
      return await buildApplication(options, !isLocal && !mayBeOld, this.#log);
    } catch (error) {
      // Logs and rollbacks must not wait for the source to be mended.
      const outdir = path.join(project, '.thaw/lambda');
      if (!(error instanceof BuildError && mayBeOld && existsSync(outdir))) throw error;
      this.#log.warning('The app does not build, so its functions are taken from the last build.');
      return readApplication(outdir);
    }
  }

  #package(only?: string): void {
    if (!this.#built) return;
    const { serviceDir } = this.#serverless;
    const { outdir, snapshot, architecture = 'x86_64' } = this.#built.application;
    for (const [name, config] of this.#functions()) {
      if ((only && name !== only) || config.package?.artifact) continue;
      const folder = path.join(outdir, name);
      if (
        (config.architecture ?? architecture) !== architecture &&
        filesIn(folder).some((file) => file.endsWith('.node'))
      ) {
        throw new DeployError(
          `functions.${name}.architecture is ${config.architecture}, but its native modules are for ${architecture}. ` +
            'Set provider.architecture instead.',
        );
      }
      const archive = zip(name, folder);
      if (this.#options.smokeLoad ?? true) {
        const isNative = process.platform === 'linux' && architecture === HOST_ARCHITECTURE;
        const environment = this.#environmentOf(name, config);
        // To load a mounted app is to start its bean.
        smokeLoad({ name, archive, environment, isNative, deep: !hasExistingApp(snapshot) }, this.#log);
      }
      const file = path.join(serviceDir, '.serverless', `${name}.zip`);
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, archive);
      // Relative where the framework allows it, so that the package can be deployed from another checkout.
      const artifact = process.cwd() === serviceDir ? path.relative(serviceDir, file) : file;
      config.package = { individually: true, artifact };
    }
  }

  #completeTemplate(forEvents: Statement[]): void {
    if (!this.#built) return;
    const { application, sources } = this.#built;
    const { service } = this.#serverless;
    const template = service.provider.compiledCloudFormationTemplate;
    Object.assign(template.Resources, sources.Resources);
    Object.assign(template.Outputs, sources.Outputs);

    const grantees = this.#functions().map(([name, config]) => {
      const logicalId = this.#serverless.getProvider('aws').naming.getLambdaLogicalId(name);
      const { statements, unknown } = secretAccess(application.snapshot, name, this.#environmentOf(name, config));
      for (const placeholder of unknown) {
        this.#log.warning(
          `The function '${name}' reads ${placeholder}, whose full name is not known before it runs. ` +
            'Allow it under provider.iam.role.statements.',
        );
      }
      return { name, logicalId, events: config.events ?? [], statements };
    });
    for (const { logicalId } of grantees) completeUrlPermission(template, logicalId);
    assignRoles(service, grantees, forEvents, this.#log);
  }

  /** The app's own functions, as the service has them now. */
  #functions(): [string, FunctionConfig][] {
    const functions = Object.entries(this.#serverless.service.functions);
    return functions.filter(([name]) => this.#built?.application.triggers.has(name));
  }

  /** The variables that the function will have on Lambda, as far as they are known. */
  #environmentOf(name: string, config: FunctionConfig): Settings {
    return {
      AWS_REGION: this.#serverless.getProvider('aws').getRegion(),
      AWS_LAMBDA_FUNCTION_NAME: config.name ?? name,
      ...this.#serverless.service.provider.environment,
      ...config.environment,
    };
  }
}
