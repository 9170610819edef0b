import type { ControllerDefinition, RouteArgument } from '../../snapshot/routes.ts';
import type { BeanDefinition, FunctionDefinition, HttpFunction } from '../../snapshot/snapshot.ts';
import type { ProjectPaths } from '../project-paths.ts';
import { beanSpecifier } from './bean-modules.ts';
import { type GeneratedModule, ModuleWriter, quote } from './module-writer.ts';

const CONTAINER = 'thaw:container';

const BINDERS: Record<RouteArgument['from'], [module: string, name: string]> = {
  path: ['web/bind-url', 'bindPath'],
  query: ['web/bind-url', 'bindQuery'],
  json: ['web/bind-body', 'bindJson'],
  text: ['web/bind-body', 'bindText'],
  bytes: ['web/bind-body', 'bindBytes'],
};

/** The artifact's one container, with the features that its beans use and no others. */
export function containerModule(beans: BeanDefinition[], paths: ProjectPaths): [string, GeneratedModule] {
  const writer = new ModuleWriter(paths);
  const usesLazy = beans.some((bean) => bean.arguments.some(({ kind }) => kind === 'lazy'));
  const features = usesLazy ? `lazy: ${writer.runtime('runtime/lazy', 'lazy')}` : '';
  return [
    CONTAINER,
    writer.finish(`export default new ${writer.runtime('runtime/container', 'Container')}({ ${features} });`),
  ];
}

export function functionModules(definition: FunctionDefinition, paths: ProjectPaths): [string, GeneratedModule][] {
  const specifier = `thaw:function/${definition.name}`;
  if (definition.kind === 'http') {
    const controllers = definition.controllers.map((controller) => controllerModule(controller, paths));
    return [[specifier, httpModule(definition, paths)], ...controllers];
  }
  // Every invocation needs this bean, so its code goes in the entry: one file, read during the platform's init.
  const writer = new ModuleWriter(paths);
  const args = [writer.import(CONTAINER), writer.import(beanSpecifier(definition.bean)), quote(definition.method)];
  return [
    [
      specifier,
      writer.finish(`export default ${writer.runtime('runtime/direct-function', 'directFunction')}(${args});`),
    ],
  ];
}

function httpModule({ controllers, tree }: HttpFunction, paths: ProjectPaths): GeneratedModule {
  const writer = new ModuleWriter(paths);
  const used = new Set(
    controllers.flatMap(({ routes }) => routes.flatMap((route) => route.arguments.map(({ from }) => from))),
  );
  const binders = [...used].map((from) => `${from}: ${writer.runtime(...BINDERS[from])}`);
  const cases = controllers.map(
    ({ bean }, index) => `case ${index}: return import(${quote(controllerSpecifier(bean))});`,
  );
  // V8 reads JSON faster than the same data as a literal.
  const data = `JSON.parse(${quote(quote({ tree, names: controllers.map(({ bean }) => bean) }))})`;
  const table = `{ ...${data}, load(index) { switch (index) { ${cases.join('\n')} } } }`;
  const create = writer.runtime('web/http-function', 'httpFunction');
  return writer.finish(`export default ${create}(${writer.import(CONTAINER)}, ${table}, { ${binders} });`);
}

function controllerModule({ bean, routes }: ControllerDefinition, paths: ProjectPaths): [string, GeneratedModule] {
  const writer = new ModuleWriter(paths);
  const data = writer.data(routes.map(({ httpMethod, path, ...route }) => route));
  const body = `export default { definition: ${writer.import(beanSpecifier(bean))}, routes: ${data} };`;
  return [controllerSpecifier(bean), writer.finish(body)];
}

function controllerSpecifier(bean: string): string {
  return `thaw:controller/${bean}`;
}
