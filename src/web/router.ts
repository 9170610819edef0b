import type { RouteAddress, RouteNode } from '../snapshot/routes.ts';

export interface RouteMatch {
  address: RouteAddress;
  /** The path's variables, from the left. */
  variables: string[];
}

/** The path's segments, each decoded once. Gives `undefined` if its percent-encoding is broken. */
export function splitPath(path: string): string[] | undefined {
  const segments = path === '/' ? [] : path.slice(1).split('/');
  try {
    return path.includes('%') ? segments.map(decodeURIComponent) : segments;
  } catch {
    return undefined;
  }
}

/**
 * Finds the most specific route: at each segment a literal beats a variable, which beats a wildcard.
 * When there is none, `allowed` has gained the methods that the path does answer.
 */
export function matchRoute(
  tree: RouteNode,
  method: string,
  segments: string[],
  allowed: string[],
): RouteMatch | undefined {
  function end(node: RouteNode | undefined, variables: string[]): RouteMatch | undefined {
    const routes = node?.['='];
    if (!routes) return undefined;
    const address = Object.hasOwn(routes, method) ? routes[method] : method === 'HEAD' ? routes.GET : undefined;
    if (!address) allowed.push(...Object.keys(routes));
    return address && { address, variables };
  }

  function descend(node: RouteNode | undefined, depth: number, variables: string[]): RouteMatch | undefined {
    if (!node) return undefined;
    const segment = segments[depth];
    const match =
      segment === undefined
        ? end(node, variables)
        : (descend(node[`/${segment}`], depth + 1, variables) ??
          (segment && node[':'] ? descend(node[':'], depth + 1, [...variables, segment]) : undefined));
    return match ?? (node['*'] && end(node['*'], [...variables, segments.slice(depth).join('/')]));
  }

  return descend(tree, 0, []);
}
