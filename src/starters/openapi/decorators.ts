import { type BeanDecorator, compose } from 'thaw';

/**
 * Also puts a route, or all of a controller's, in the document of each of these groups.
 *
 * @example
 * ```ts
 * @ApiGroup('partners')
 * ```
 */
// biome-ignore lint/correctness/noUnusedFunctionParameters: the build reads them
export function ApiGroup(...names: string[]): BeanDecorator {
  return compose();
}

/**
 * Leaves a route, or all of a controller's, out of every document.
 *
 * @example
 * ```ts
 * @ApiHidden()
 * ```
 */
export function ApiHidden(): BeanDecorator {
  return compose();
}
