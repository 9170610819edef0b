import { marker } from './marker.ts';

/**
 * Makes a method a function that is invoked directly, with any JSON event. The function's name is
 * the method's in kebab case, unless one is given. A second parameter gets the platform's context.
 *
 * @example
 * ```ts
 * @Handler('quote')
 * quote(cart: Cart) { return { total: this.pricing.total(cart) }; }
 * ```
 */
export function Handler(name?: string | { name?: string }): MethodDecorator {
  return marker;
}
