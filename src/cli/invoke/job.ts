import path from 'node:path';
import type { FunctionDefinition } from '../../snapshot/snapshot.ts';
import { localArguments, localVariables } from '../local-environment.ts';
import type { ProjectOptions } from '../options.ts';
import type { Job } from './protocol.ts';

export function jobFor(
  definition: FunctionDefinition,
  outdir: string,
  seconds: number,
  options: ProjectOptions,
): Omit<Job, 'repeat'> {
  // No function reads its budget, and any argument closes the short way through configuration.
  const forRun = Object.entries(options.properties).filter(([key]) => !key.startsWith('thaw.budget.'));
  return {
    adapter: new URL(`../../../adapters/${options.target}/local.js`, import.meta.url).href,
    project: path.resolve(options.project),
    outdir,
    timeoutMs: seconds * 1000,
    arguments: localArguments({ ...options, properties: Object.fromEntries(forRun) }),
    definition,
  };
}

export function variablesFor(options: ProjectOptions): NodeJS.ProcessEnv {
  // The entry reads this one before any configuration is loaded.
  const isLazy = options.properties['thaw.main.lazy-initialization'];
  return { ...localVariables(options), ...(isLazy !== undefined && { THAW_MAIN_LAZY_INITIALIZATION: isLazy }) };
}
