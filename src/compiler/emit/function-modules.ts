import type { ControllerDefinition, RouteArgument } from '../../snapshot/routes.ts';
import type { HttpFunction } from '../../snapshot/snapshot.ts';
import { APPLICATION } from './application-module.ts';
import type { Contents } from './contents.ts';
import type { ModuleSet } from './module-set.ts';
import { type ModuleWriter, quote } from './module-writer.ts';
import type { Uses } from './uses.ts';

const BINDERS: Record<RouteArgument['from'], [module: string, name: string]> = {
  path: ['web/bind-url', 'bindPath'],
  query: ['web/bind-url', 'bindQuery'],
  json: ['web/bind-body', 'bindJson'],
  text: ['web/bind-body', 'bindText'],
  bytes: ['web/bind-body', 'bindBytes'],
};

/** Writes `thaw:function/<name>`: the function, free of any platform. */
export function writeFunction(name: string, set: ModuleSet, uses: Uses): void {
  set.write(`thaw:function/${name}`, (writer) => {
    const plain = set.byVariant((contents) => functionIn(name, contents, set, writer, uses));
    const run = uses.invocationScope ? `${writer.runtime('runtime/invocation-scope', 'scoped')}(${plain})` : plain;
    if (!uses.startup) return `export default ${run};`;
    return `export default ${writer.runtime('runtime/startup', 'afterStartup')}(${writer.import(APPLICATION, 'start')}, (variant) => ${run});`;
  });
}

function functionIn(
  name: string,
  { functions, variant }: Contents,
  set: ModuleSet,
  writer: ModuleWriter,
  uses: Uses,
): string {
  const definition = functions.find((candidate) => candidate.name === name);
  if (!definition) {
    return `async () => { throw new Error(${quote(`The function '${name}' is switched off in this environment, by a condition on it or on its class.`)}); }`;
  }
  if (definition.kind === 'http') return httpFunction(definition, variant, set, writer);

  // Every invocation needs this bean, so if it can be, its code is in the entry: one file, read during the platform's init.
  const isFixed = set.variants.length === 1 && !uses.context && !uses.guards;
  const bean = isFixed ? writer.import(set.bean(definition.bean, variant)) : set.loader(definition.bean, variant);
  return `${writer.runtime('runtime/direct-function', 'directFunction')}(${writer.import(APPLICATION, 'container')}, ${bean}, ${quote(definition.method)})`;
}

function httpFunction(
  { controllers, tree }: HttpFunction,
  variant: number,
  set: ModuleSet,
  writer: ModuleWriter,
): string {
  const args = controllers.flatMap(({ routes }) => routes.flatMap((route) => route.arguments));
  const used = `{ ${[...new Set(args.map(({ from }) => from))].map((from) => `${from}: ${writer.runtime(...BINDERS[from])}`)} }`;
  const binders = args.some(({ constraints }) => constraints)
    ? `${writer.runtime('web/bind-constrained', 'constrained')}(${used})`
    : used;
  const cases = controllers.map(
    (controller, index) => `case ${index}: return import(${quote(writeController(controller, variant, set))});`,
  );
  const data = writer.json({ tree, names: controllers.map(({ bean }) => bean) });
  const table = `{ ...${data}, load(index) { switch (index) { ${cases.join('\n')} } } }`;
  return `${writer.runtime('web/http-function', 'httpFunction')}(${writer.import(APPLICATION, 'container')}, ${table}, ${binders})`;
}

function writeController({ bean, routes }: ControllerDefinition, variant: number, set: ModuleSet): string {
  return set.write(`thaw:controller/${bean}`, (writer) => {
    const data = writer.data(routes.map(({ httpMethod, path, ...route }) => route));
    return `export default { definition: ${writer.import(set.bean(bean, variant))}, routes: ${data} };`;
  });
}
