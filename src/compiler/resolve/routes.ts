import type { ControllerDefinition, RouteNode, RouteTable } from '../../snapshot/routes.ts';
import { nameOf } from '../constants.ts';
import { type Diagnostics, formatLocation } from '../diagnostics.ts';
import { annotation, annotations, type MethodMetadata } from '../metadata.ts';
import type { Bean } from './bean.ts';
import { findMounts } from './mounts.ts';
import { routeArguments } from './route-arguments.ts';
import { joinPaths, pathProblem, segmentsOf, variablesOf } from './route-paths.ts';

export const HTTP_METHODS = ['Get', 'Post', 'Put', 'Patch', 'Delete', 'Head', 'Options'];

/** Computes the route table, if the app has routes. */
export function findRoutes(beans: Bean[], diagnostics: Diagnostics): RouteTable | undefined {
  const controllers: ControllerDefinition[] = [];
  const tree: RouteNode = {};
  const owners = new Map<string, string>();

  for (const bean of beans) {
    const controller = annotation(bean.declaration, 'Controller');
    const routes: ControllerDefinition['routes'] = [];
    for (const method of bean.methods) {
      for (const mapping of annotations(method, ...HTTP_METHODS)) {
        const { location } = mapping;
        const label = `${bean.label}.${method.name}()`;
        if (!controller) {
          const message = `${label} is a route, but ${bean.label} is not a controller.`;
          diagnostics.error('misplaced-decorator', location, message, 'Mark the class @Controller().');
          continue;
        }
        const httpMethod = mapping.name.toUpperCase();
        const path = joinPaths(nameOf(controller), nameOf(mapping));
        const problem = pathProblem(path);
        if (problem) {
          diagnostics.error('invalid-route', location, `The path '${path}' ${problem.what}.`, problem.remedy);
          continue;
        }

        const ending = endingOf(tree, path);
        const taken = ending[httpMethod];
        if (taken) {
          const message = `${label} answers ${httpMethod} ${path}, and so does ${owners.get(String(taken))}.`;
          diagnostics.error('duplicate-route', location, message, 'Change the path or the method of one of them.');
          continue;
        }
        ending[httpMethod] = [controllers.length, routes.length];
        owners.set(String(ending[httpMethod]), `${label} at ${formatLocation(location)}`);
        const args = routeArguments(method, path, variablesOf(path), diagnostics);
        routes.push({ httpMethod, path, method: method.name, status: statusOf(method, diagnostics), arguments: args });
      }
    }
    if (routes.length > 0) controllers.push({ bean: bean.name, routes });
  }
  const mounts = findMounts(beans, diagnostics);
  if (mounts.length > 0) return { controllers, tree, mounts };
  return controllers.length > 0 ? { controllers, tree } : undefined;
}

/** The routes that end where this path does, growing the tree to there. */
function endingOf(tree: RouteNode, path: string): NonNullable<RouteNode['=']> {
  let node = tree;
  for (const segment of segmentsOf(path)) {
    const key = segment.startsWith(':') ? ':' : segment.startsWith('*') ? '*' : (`/${segment}` as const);
    node[key] ??= {};
    node = node[key];
  }
  node['='] ??= {};
  return node['='];
}

function statusOf(method: MethodMetadata, diagnostics: Diagnostics): number | undefined {
  const found = annotation(method, 'ResponseStatus');
  const status = found?.arguments[0];
  if (typeof status === 'number' && Number.isInteger(status) && status >= 200 && status <= 599) return status;
  if (found) diagnostics.error('invalid-route', found.location, `${status} is not an HTTP status.`, 'Use 200 to 599.');
  return undefined;
}
