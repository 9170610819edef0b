import { eagerDependencies } from '../../snapshot/edges.ts';
import type { BeanDefinition, DirectInjection, Injection } from '../../snapshot/snapshot.ts';
import type { ProjectPaths } from '../project-paths.ts';
import { type GeneratedModule, ModuleWriter, quote } from './module-writer.ts';

// Each bean's definition is a module that imports its class and the definitions that it needs.
// The bundler's own splitting then keeps every definition in the chunk that holds its code.

export function beanSpecifier(name: string): string {
  return `thaw:bean/${name}`;
}

/** A bean's definition, and one more for each `Lazy` that it takes of anything but a single bean. */
export function beanModules(bean: BeanDefinition, paths: ProjectPaths): [string, GeneratedModule][] {
  const modules: [string, GeneratedModule][] = [];
  const writer = new ModuleWriter(paths);
  const needs = eagerDependencies(bean);

  function argument(injection: Injection, index: number): string {
    if (injection.kind !== 'lazy') return expressionFor(injection, needs);
    const { target } = injection;
    const name = target.kind === 'bean' ? target.bean : `${bean.name}[${index}]`;
    const specifier = target.kind === 'bean' ? beanSpecifier(name) : `thaw:lazy/${name}`;
    if (target.kind !== 'bean') modules.push([specifier, collectionModule(name, target, paths)]);
    return `container.features.lazy(container, definition, ${quote(name)}, () => import(${quote(specifier)}))`;
  }

  const { origin } = bean;
  const args = bean.arguments.map(argument);
  const receiver = origin.kind === 'method' ? needed(origin.bean, needs) : writer.class(origin.class);
  const creation =
    origin.kind === 'class' ? `new ${receiver}(${args})` : `${receiver}[${quote(origin.method)}](${args})`;
  const extras = [
    origin.kind !== 'class' && 'awaited: true',
    bean.postConstruct.length > 0 && `postConstruct: ${quote(bean.postConstruct)}`,
  ];
  return [...modules, [beanSpecifier(bean.name), definitionModule(writer, bean.name, needs, creation, extras)]];
}

function collectionModule(name: string, target: DirectInjection, paths: ProjectPaths): GeneratedModule {
  const needs = 'beans' in target ? target.beans : [];
  return definitionModule(new ModuleWriter(paths), name, needs, expressionFor(target, needs), []);
}

function definitionModule(
  writer: ModuleWriter,
  name: string,
  needs: string[],
  creation: string,
  extras: (string | false)[],
): GeneratedModule {
  const members = [
    `name: ${quote(name)}`,
    needs.length > 0 && `needs: [${needs.map((need) => writer.import(beanSpecifier(need)))}]`,
    `create(needed, container) { return ${creation}; }`,
    ...extras,
  ];
  return writer.finish(
    `const definition = { ${members.filter(Boolean).join(', ')} };\nexport { definition as default };`,
  );
}

function expressionFor(injection: DirectInjection, needs: string[]): string {
  switch (injection.kind) {
    case 'bean':
      return needed(injection.bean, needs);
    case 'array':
      return `[${injection.beans.map((name) => needed(name, needs))}]`;
    case 'set':
      return `new Set([${injection.beans.map((name) => needed(name, needs))}])`;
    case 'map':
      return `new Map([${injection.beans.map((name) => `[${quote(name)}, ${needed(name, needs)}]`)}])`;
    default:
      return injection.kind;
  }
}

function needed(name: string, needs: string[]): string {
  return `needed[${needs.indexOf(name)}]`;
}
