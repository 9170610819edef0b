import type { Container } from './container.ts';
import { type BeanLoader, callMethod, type Definition } from './definition.ts';

/** A `@Handler` method, ready for an adapter to call. */
export type DirectFunction = (event: unknown, platformContext: unknown) => Promise<unknown>;

export function directFunction(container: Container, source: Definition | BeanLoader, method: string): DirectFunction {
  let definition = Array.isArray(source) ? undefined : source;
  return async (event, platformContext) => {
    definition ??= await container.load(...(source as BeanLoader));
    const { bean } = await container.obtain(definition);
    return callMethod(bean, method, [event, platformContext]);
  };
}
