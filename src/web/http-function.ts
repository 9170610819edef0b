import type { Call } from '../runtime/call.ts';
import type { Container } from '../runtime/container.ts';
import { callMethod, type Definition, type Loader } from '../runtime/definition.ts';
import type { RouteNode } from '../snapshot/routes.ts';
import type { Argument, Binders, Binding } from './binding.ts';
import type { HttpFunction, HttpRequest, HttpResponse } from './http.ts';
import type { ResponseStatusException } from './response-status-exception.ts';
import { dropUnwantedBody, problem, respond } from './responses.ts';
import { matchRoute, splitPath } from './router.ts';

/** A controller's chunk. Only the tree is in the entry, so the entry stays small as the app grows. */
interface Controller {
  definition: Definition;
  routes: Route[];
}

interface Route {
  method: string;
  status?: number;
  arguments: Argument[];
}

interface RouteTable {
  tree: RouteNode;
  /** Each controller's bean name, by index. */
  names: string[];
  load(controller: number): ReturnType<Loader<Controller>>;
}

/** Keeps the answer small when a large body is wrong throughout. */
const MAX_LISTED_ERRORS = 100;

export function httpFunction(container: Container, table: RouteTable, binders: Binders): HttpFunction {
  const loaded: Controller[] = [];

  async function answer(request: HttpRequest): Promise<HttpResponse> {
    const segments = splitPath(request.path);
    if (!segments) return problem(400, 'The path has broken percent-encoding.');
    const allowed: string[] = [];
    const match = matchRoute(table.tree, request.method, segments, allowed);
    if (!match) return unrouted(request, allowed);

    const index = match.address[0];
    loaded[index] ??= await container.load(table.names[index] as string, () => table.load(index));
    const { definition, routes } = loaded[index];
    const route = routes[match.address[1]] as Route;

    const binding: Binding = { request, variables: match.variables, toolkit: container.features.toolkit, errors: [] };
    const args = route.arguments.map((argument) => binders[argument.from]?.(argument, binding));
    if (binding.errors.length > 0) {
      const errors = binding.errors.slice(0, MAX_LISTED_ERRORS);
      return problem(binding.status ?? 400, 'The request is not valid.', { errors });
    }

    const { bean } = await container.obtain(definition);
    return respond(await callMethod(bean, route.method, args), route.status);
  }

  return async (call, request, send) => {
    let response: HttpResponse;
    try {
      response = await answer(request);
    } catch (error) {
      response = failed(call, request, error);
    }
    dropUnwantedBody(request, response);
    return send(response);
  };
}

function unrouted({ method }: HttpRequest, allowed: string[]): HttpResponse {
  if (allowed.length === 0) return problem(404);
  if (allowed.includes('GET')) allowed.push('HEAD');
  const response: HttpResponse = method === 'OPTIONS' ? { status: 204, headers: {} } : problem(405);
  response.headers.allow = [...new Set([...allowed, 'OPTIONS'])].sort().join(', ');
  return response;
}

function failed({ id }: Call, { method, path }: HttpRequest, error: unknown): HttpResponse {
  const response = isResponseStatus(error) ? problem(error.status, error.message || undefined) : problem(500);
  // The path goes in as an argument: `%` in a format string would be read as a directive.
  if (response.status >= 500) console.error('%s %s failed in invocation %s:', method, path, id, error);
  return response;
}

function isResponseStatus(error: unknown): error is ResponseStatusException {
  return error instanceof Error && Symbol.for('thaw.response-status') in error;
}
