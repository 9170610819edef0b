import type { JsonSchema, RouteInfo } from 'thaw';

// https://spec.openapis.org/oas/v3.1.0

export interface About {
  info: { title: string; version: string; description?: string };
  contextPath: string;
  bearer: boolean;
}

const PROBLEM = 'ProblemDetails';
const TEXT = { type: 'string' };
const PROBLEM_SCHEMA = {
  type: 'object',
  description: 'An error, in the form of RFC 9457.',
  required: ['status'],
  properties: {
    title: TEXT,
    status: { type: 'integer' },
    detail: TEXT,
    errors: { type: 'array', items: { type: 'object', properties: { in: TEXT, field: TEXT, message: TEXT } } },
  },
};

/** The text of one document. It has only the schemas that its routes lead to. */
export function documentOf(routes: RouteInfo[], schemas: Record<string, JsonSchema>, about: About): string {
  const paths: Record<string, Record<string, object>> = {};
  const templates = new Map<string, string>();
  const ids = new Set<string>();
  for (const route of routes) {
    // Two paths must not differ only in their variables' names, so the first lends its own.
    const written = route.path.replace(/\/[:*]([\w$]*)/g, (_, name) => `/{${name || 'rest'}}`);
    const form = written.replace(/\{[^}]*\}/g, '{}');
    const path = templates.get(form) ?? written;
    templates.set(form, path);
    paths[path] = {
      ...paths[path],
      [route.method.toLowerCase()]: operationOf(renamed(route, written, path), idOf(route, ids)),
    };
  }

  const all: Record<string, JsonSchema> = { ...schemas, [PROBLEM]: schemas[PROBLEM] ?? PROBLEM_SCHEMA };
  const used = new Set(referencesIn(paths));
  for (const name of used) for (const next of referencesIn(all[name])) used.add(next);
  const document = {
    openapi: '3.1.0',
    info: about.info,
    servers: [{ url: about.contextPath || '/' }],
    tags: [
      ...new Map(
        routes.map(({ controller }) => [tagOf(controller), { ...controller, name: tagOf(controller) }]),
      ).values(),
    ],
    paths,
    components: {
      schemas: Object.fromEntries([...used].sort().map((name) => [name, all[name]])),
      ...(about.bearer && { securitySchemes: { bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } } }),
    },
    ...(about.bearer && { security: [{ bearer: [] }] }),
  };
  const relocate = (key: string, value: unknown) =>
    key === '$ref' && typeof value === 'string' ? value.replace('#/$defs/', '#/components/schemas/') : value;
  return `${JSON.stringify(document, relocate, 2)}\n`;
}

function operationOf(route: RouteInfo, operationId: string): object {
  const { parameters, body, responses } = route;
  const [summary, ...paragraphs] = route.description?.split(/\n\s*\n/) ?? [];
  const media = (content: Record<string, JsonSchema>) =>
    Object.keys(content).length > 0
      ? Object.fromEntries(Object.entries(content).map(([type, schema]) => [type, { schema }]))
      : undefined;
  const problem = (description: string) => ({
    description,
    content: media({ 'application/problem+json': { $ref: `#/$defs/${PROBLEM}` } }),
  });
  const answers = responses.map(({ status, description = 'Success.', content }) => [
    status,
    { description, content: media(content) },
  ]);
  return {
    operationId,
    tags: [tagOf(route.controller)],
    summary: summary?.replace(/\s+/g, ' '),
    description: paragraphs.join('\n\n') || undefined,
    deprecated: route.deprecated || undefined,
    parameters:
      parameters.length > 0
        ? [...new Map(parameters.map((one) => [`${one.in} ${one.name}`, one])).values()]
        : undefined,
    requestBody: body && { ...body, content: media(body.content) },
    responses: {
      ...((body || parameters.length > 0) && { 400: problem('The request is not valid.') }),
      ...Object.fromEntries(answers),
      default: problem('An error.'),
    },
  };
}

function renamed(route: RouteInfo, written: string, path: string): RouteInfo {
  const [from, to] = [written, path].map((text) => [...text.matchAll(/\{([^}]*)\}/g)].map(([, name]) => name));
  const rename = (name: string) => to?.[from?.indexOf(name || 'rest') ?? 0] ?? name;
  return {
    ...route,
    parameters: route.parameters.map((one) => (one.in === 'path' ? { ...one, name: rename(one.name) } : one)),
  };
}

function idOf({ controller, handler }: RouteInfo, taken: Set<string>): string {
  const base = `${tagOf(controller)}_${handler}`;
  let id = base;
  for (let copy = 2; taken.has(id); copy++) id = `${base}${copy}`;
  taken.add(id);
  return id;
}

function tagOf({ name }: RouteInfo['controller']): string {
  return name.replace(/(?<=.)Controller$/, '');
}

function referencesIn(value: unknown): string[] {
  return [...JSON.stringify(value).matchAll(/"\$ref":"#\/\$defs\/(\w+)"/g)].map(([, name]) => name as string);
}
