import { type App, type Files, instanceName, type Route, type Service } from '../apps/app.ts';

// The pieces of source code that contenders have in common.

interface Style {
  imports?: string;
  decorator?: string;
  /** What to import for a service that this one needs. */
  imported?(need: string): string;
  /** In place of a constructor with a parameter for each need. */
  construct?(service: Service): string;
  after?(service: Service): string;
}

export function serviceFiles({ services, files }: App, style: Style): Files {
  const { imports = '', decorator = '', imported = (need) => need, construct = constructorOf, after } = style;
  const fileOf = (service: Service) => `
    ${imports}
    ${service.imports ?? ''}
    ${each(service.needs, (need) => `import { ${imported(need)} } from './${need}';`)}
    ${decorator}
    export class ${service.name} {
      ${service.needs.length > 0 ? construct(service) : ''}
      ${service.members}
    }
    ${after?.(service) ?? ''}`;
  return { ...files, ...Object.fromEntries(services.map((service) => [`src/${service.name}.ts`, fileOf(service)])) };
}

function constructorOf({ needs }: Service): string {
  return `constructor(${needs.map((need) => `private ${instanceName(need)}: ${need}`)}) {}`;
}

/** With no container, each module makes its own one instance. */
export function wiredByHand(app: App): Files {
  return serviceFiles(app, {
    imported: (need) => `type ${need}, ${instanceName(need)}`,
    after: ({ name, needs }) => `export const ${instanceName(name)} = new ${name}(${needs.map(instanceName)});`,
  });
}

export function importClasses(names: string[]): string {
  return each(names, (name) => `import { ${name} } from './${name}';`);
}

export function importInstances({ routes }: App): string {
  return each(routes, ({ service }) => `import { ${instanceName(service)} } from './${service}';`);
}

export function importChecks(routes: Route[]): string {
  return each(routes, ({ body }) => (body ? `import { check${body.type} } from '${body.from}';` : ''));
}

/** The route's call on `receiver`, given the expressions for the path's variable and the parsed body. */
export function callOf({ method, body }: Route, receiver: string, id: string, json: string): string {
  return `${receiver}.${method}(${body ? `check${body.type}(${json})` : id})`;
}

/** A handler that routes by a map, for the contenders that have no router. */
export function mapRouter({ routes }: App, receiver: (route: Route) => string): string {
  const entry = (route: Route) =>
    `['${route.body ? 'POST' : 'GET'} ${route.prefix}', async (id, body) => ${callOf(route, receiver(route), 'id', 'JSON.parse(body)')}]`;
  return `
    ${importChecks(routes)}
    const routes = new Map([${routes.map(entry)}]);

    export async function handler(event) {
      const [, prefix, id] = event.rawPath.split('/');
      const route = routes.get(event.requestContext.http.method + ' ' + prefix);
      if (!route) return { statusCode: 404 };
      const body = JSON.stringify(await route(id, event.body));
      return { statusCode: 200, headers: { 'content-type': 'application/json' }, body };
    }`;
}

export function each<T>(items: T[], line: (item: T, index: number) => string): string {
  return items.map(line).join('\n');
}
