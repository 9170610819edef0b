import { nearest } from '../compiler/nearest.ts';
import type { Application } from './application.ts';
import { connect } from './events.ts';
import { DeployError, type FunctionConfig, type Service, type Template } from './framework.ts';
import type { ThawOptions } from './options.ts';
import { Sources } from './sources.ts';

const RUNTIME = 'nodejs24.x';
/** The framework's, in seconds. */
const DEFAULT_TIMEOUT = 6;

/** Adds the app's functions to the service, under what the user wrote. Gives the resources that they need. */
export function declareFunctions(
  service: Service,
  stage: string,
  { triggers, architecture }: Application,
  front: ThawOptions['http'],
): Template {
  const { provider } = service;
  const prefix = `${service.service}-${stage}`;
  const sources = new Sources(prefix);
  service.functions ??= {};
  rejectStrangers(service.functions, [...triggers.keys()]);

  for (const [name, trigger] of triggers) {
    const config: FunctionConfig = {
      name: `${prefix}-${name}`,
      handler: 'index.handler',
      events: [],
      // In a service of several languages, the provider's runtime may be for the other functions.
      runtime: provider.runtime?.startsWith('nodejs') ? provider.runtime : RUNTIME,
      ...(architecture && { architecture }),
      ...(Object.hasOwn(service.functions, name) && service.functions[name]),
    };
    const timeout = Number(config.timeout ?? provider.timeout ?? DEFAULT_TIMEOUT);
    connect(name, config, trigger, { front, sources, timeout });
    service.functions[name] = config;

    // A REST API takes any body for text, and passes base64 on undecoded, unless its type is listed.
    if (trigger.kind === 'http' && config.events?.some((event) => 'http' in event))
      provider.apiGateway = { binaryMediaTypes: ['*/*'], ...provider.apiGateway };
  }
  return sources.template;
}

/** An entry with no code of its own can only be meant for one of the app's functions. */
function rejectStrangers(functions: Service['functions'], known: string[]): void {
  const problems = Object.entries(functions)
    .filter(([name, config]) => !known.includes(name) && !config?.handler && !config?.image)
    .map(([name]) => {
      const meant = nearest(name, known);
      const remedy = meant ? `Did you mean ${meant}?` : `Its functions are: ${known.join(', ')}.`;
      return `functions.${name} has no handler, and the app has no function of that name. ${remedy}`;
    });
  if (problems.length > 0) throw new DeployError(problems.join('\n'));
}
