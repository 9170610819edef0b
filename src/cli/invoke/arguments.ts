import { InvalidArgumentError, Option } from 'commander';
import type { FunctionDefinition, Snapshot } from '../../snapshot/snapshot.ts';
import type { ProjectOptions } from '../options.ts';
import { UsageError } from '../terminal.ts';
import { isSeconds } from './timeout.ts';

// What the commands that run an artifact make of their arguments.

export function headerOption(): Option {
  const collect = (header: string, all: string[] = []) => [...all, header];
  return new Option('-H, --header <name: value>', 'a request header; may be repeated').argParser(collect);
}

export function parseCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return +text;
  throw new InvalidArgumentError('Give a whole number, 1 or more.');
}

export function parseSeconds(text: string): number {
  if (isSeconds(+text)) return +text;
  throw new InvalidArgumentError('Give a number of seconds, above 0 and at most 86400.');
}

export function findFunction({ functions }: Snapshot, name: string): FunctionDefinition {
  const found = functions.find((candidate) => candidate.name === name);
  if (found) return found;
  const known =
    functions.length > 0 ? `The app has: ${functions.map((other) => other.name).join(', ')}.` : 'The app has none.';
  const hint = /^[A-Z]+$/.test(name) ? ` For a request, add its path: thaw invoke ${name} /path.` : '';
  throw new UsageError(`There is no function '${name}'. ${known}${hint}`);
}

/** Most properties are for one run alone, and stay out of the artifact. */
export function forBuild(options: ProjectOptions): ProjectOptions {
  const kept = Object.entries(options.properties).filter(([key]) => /^thaw\.(config|budget)\./.test(key));
  return { ...options, properties: Object.fromEntries(kept) };
}
