import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../compiler/text.ts';
import type { ProjectOptions } from '../options.ts';
import { log } from '../terminal.ts';

export interface Timeout {
  seconds: number;
  /** Ends the sentence that reports it. */
  origin: string;
}

const DEFAULT: Timeout = { seconds: 30, origin: 'the default' };
/** What Serverless deploys a function with, if the file sets nothing. */
const SERVERLESS_DEFAULT: Timeout = { seconds: 6, origin: 'the default of serverless.yml' };

/** A day is well within what a timer can count. */
export function isSeconds(value: number): boolean {
  return value > 0 && value <= 86_400;
}

export async function timeoutOf(name: string, options: ProjectOptions & { timeout?: number }): Promise<Timeout> {
  if (options.timeout) return { seconds: options.timeout, origin: 'as given' };
  const file = ['serverless.yml', 'serverless.yaml'].find((found) => existsSync(path.join(options.project, found)));
  if (!file) return DEFAULT;

  const given = await writtenTimeout(path.join(options.project, file), name);
  if (given === undefined) return options.target === 'lambda' ? SERVERLESS_DEFAULT : DEFAULT;
  if (isSeconds(Number(given))) return { seconds: Number(given), origin: `as ${file} says` };
  log(`warning: ${file} does not give ${name}'s timeout as a plain number. Using ${DEFAULT.seconds} s; set --timeout.`);
  return DEFAULT;
}

/** `NaN` if it cannot be told, as when only Serverless could resolve the variable that holds it. */
async function writtenTimeout(file: string, name: string): Promise<unknown> {
  const { parse } = await import('yaml');
  try {
    // CloudFormation's tags, such as !Ref, are warnings.
    const { functions, provider } = parse(decodeText(readFileSync(file)) ?? '', { logLevel: 'error', merge: true });
    if ([functions, functions?.[name], provider].some((part) => typeof part === 'string')) return Number.NaN;
    return Array.isArray(functions) ? Number.NaN : (functions?.[name]?.timeout ?? provider?.timeout);
  } catch {
    return Number.NaN;
  }
}
