import { readdirSync } from 'node:fs';
import type { Target } from '../snapshot/target.ts';

const ADAPTERS = new URL('../../adapters/', import.meta.url);

export const DEFAULT_TARGET = 'lambda';

/** Each folder under `adapters` is a target. */
export function targetNames(): string[] {
  return readdirSync(ADAPTERS).sort();
}

export async function loadTarget(name: string): Promise<Target> {
  if (!targetNames().includes(name))
    throw new RangeError(`There is no target '${name}'. Use ${targetNames().join(' or ')}.`);
  return (await import(new URL(`${name}/target.js`, ADAPTERS).href)).target;
}
