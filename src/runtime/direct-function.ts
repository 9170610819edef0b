import type { Container } from './container.ts';
import { callMethod, type Definition } from './definition.ts';

/** A `@Handler` method, ready for an adapter to call. */
export type DirectFunction = (event: unknown, platformContext: unknown) => Promise<unknown>;

export function directFunction(container: Container, definition: Definition, method: string): DirectFunction {
  return async (event, platformContext) => {
    const { bean } = await container.obtain(definition);
    return callMethod(bean, method, [event, platformContext]);
  };
}
