import type { Container } from './container.ts';

/**
 * A bean as the build emits it. It lives in the chunk that holds the bean's code and points straight
 * at what it needs, so there is no registry to fill at start-up and no name to look up.
 */
export interface Definition {
  readonly name: string;
  readonly needs?: readonly Definition[];
  /** `needed` holds the started beans of `needs`, in the same order. */
  create(needed: unknown[], container: Container): unknown;
  /** Set for a `@Bean` method, whose result is awaited. An instance of a class never is. */
  readonly awaited?: true;
  readonly postConstruct?: readonly string[];
}

/** Boxes a bean, so that one with a `then` method can pass through a promise unharmed. */
export interface Instance {
  readonly bean: unknown;
}

/** Loads a chunk. */
export type Loader<T> = () => Promise<{ default: T }>;

export type MaybePromise<T> = T | Promise<T>;

export function callMethod(bean: unknown, method: string, args: unknown[]): unknown {
  return Reflect.apply((bean as Record<string, () => unknown>)[method] as () => unknown, bean, args);
}
