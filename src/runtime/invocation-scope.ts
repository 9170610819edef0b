import { AsyncLocalStorage } from 'node:async_hooks';
import type { Instances } from './definition.ts';
import { Disposals } from './disposals.ts';

interface InvocationScope {
  instances: Instances;
  disposals: Disposals;
  ended?: true;
}

const current = new AsyncLocalStorage<InvocationScope>();

/** The scope of the invocation that is asking for `bean`. */
export function invocation(bean: string): InvocationScope {
  const scope = current.getStore();
  if (scope && !scope.ended) return scope;
  throw new Error(
    `Bean '${bean}' lives for one invocation, and was asked for outside any. Ask before the handler returns.`,
  );
}

/** Gives each call its own scope, and destroys that scope's beans before the call returns. */
export function scoped<Args extends unknown[], Result>(
  run: (...args: Args) => Promise<Result>,
): (...args: Args) => Promise<Result> {
  return (...args) => {
    const scope: InvocationScope = { instances: new Map(), disposals: new Disposals() };
    return current.run(scope, async () => {
      try {
        return await run(...args);
      } finally {
        await Promise.allSettled(scope.instances.values());
        await scope.disposals.run();
        scope.ended = true;
      }
    });
  };
}
