import type { Lazy } from '../api/wiring.ts';
import type { Container } from './container.ts';
import type { Definition, Loader } from './definition.ts';

/** What each bean asked for through a `Lazy` while it was itself starting, and has not yet got. */
const waitingFor = new WeakMap<Definition, Set<Definition>>();

/** The `Lazy<T>` that bean `owner` holds on bean `name`. */
export function lazy(container: Container, owner: Definition, name: string, loader: Loader<Definition>): Lazy<unknown> {
  let target: Definition | undefined;
  return {
    async get() {
      target ??= await container.load(name, loader);
      if (container.isReady(owner)) return (await container.obtain(target)).bean;

      if (waitsOn(container, target, owner, new Set())) {
        throw new Error(
          `'${owner.name}' asked for '${name}' while starting, but '${name}' cannot start before it. ` +
            `Call get() when the bean is used, not while it starts.`,
        );
      }
      const waits = waitingFor.get(owner) ?? new Set();
      waitingFor.set(owner, waits.add(target));
      try {
        return (await container.obtain(target)).bean;
      } finally {
        waits.delete(target);
      }
    },
  };
}

/** The build allows a cycle through `Lazy`. Closing it during start-up would hang, so that is caught here. */
function waitsOn(container: Container, from: Definition, to: Definition, seen: Set<Definition>): boolean {
  if (from === to) return true;
  if (seen.has(from) || container.isReady(from)) return false;
  seen.add(from);
  return [...(from.needs ?? []), ...(waitingFor.get(from) ?? [])].some((next) => waitsOn(container, next, to, seen));
}
