import { marker } from './marker.ts';

/**
 * Runs a method once its bean is constructed. The bean reaches no one until the method's promise resolves.
 *
 * @example
 * ```ts
 * @PostConstruct()
 * async connect() { await this.client.connect(); }
 * ```
 */
export function PostConstruct(): MethodDecorator {
  return marker;
}
