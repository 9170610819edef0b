import type { Container } from '../runtime/container.ts';
import type { BeanLoader } from '../runtime/definition.ts';
import type { RouteNode } from '../snapshot/routes.ts';
import type { HttpFunction } from './http.ts';
import { problem } from './responses.ts';
import { matchRoute, splitPath } from './router.ts';

/** `prefix` is the path's segments. The bean is an `HttpFunction`. */
type Mount = [prefix: string[], bean: BeanLoader];

/** Gives a request that no route takes to the first app whose prefix it has, without that prefix. */
export function withMounts(container: Container, routes: HttpFunction, tree: RouteNode, mounts: Mount[]): HttpFunction {
  return async (call, request, send) => {
    const written = request.path.split('/').slice(1);
    const decoded = splitPath(request.path);
    const [prefix, loader] =
      mounts.find(([own]) => own.every((segment, index) => segment === (decoded ?? written)[index])) ?? [];
    if (!prefix || !loader || (decoded && matchRoute(tree, request.method, decoded, [])))
      return routes(call, request, send);

    const app = await container.loadAndObtain(loader).catch((error) => {
      console.error('%s %s failed in invocation %s:', request.method, request.path, call.id, error);
    });
    if (!app) return send(problem(500));
    const path = `/${written.slice(prefix.length).join('/')}`;
    const forwarded = prefix.length > 0 && { 'x-forwarded-prefix': `/${written.slice(0, prefix.length).join('/')}` };
    return (app.bean as HttpFunction)(call, { ...request, path, headers: { ...request.headers, ...forwarded } }, send);
  };
}
