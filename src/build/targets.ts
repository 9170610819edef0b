import { readdirSync } from 'node:fs';
import { type Keys, keyGroup, type Target } from '../snapshot/target.ts';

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

/** The keys under `thaw` that the targets read. */
export async function targetKeys(): Promise<Keys> {
  const targets = await Promise.all(targetNames().map(loadTarget));
  return Object.fromEntries(targets.flatMap(({ name, keys }) => (keys ? [[name, [keyGroup(keys)]]] : [])));
}
