import { writtenName } from '../constants.ts';
import type { Diagnostics } from '../diagnostics.ts';
import { annotation, annotations, HTTP_METHODS, type MethodMetadata, SOURCES } from '../metadata.ts';
import { formatType, isUnresolved } from '../type-ref.ts';
import type { Bean } from './bean.ts';
import type { Catalog } from './catalog.ts';
import type { Resolution } from './resolution.ts';
import { stereotypeOf } from './stereotypes.ts';
import { TRIGGERS } from './triggers/definitions.ts';

const ENTRY_POINTS = ['EventListener', 'ExceptionHandler', 'Around', ...TRIGGERS, ...HTTP_METHODS];

/** Finds decorators that would silently do nothing, or could not work, on a bean. */
export function checkBean(bean: Bean, diagnostics: Diagnostics): void {
  const [type] = bean.types;
  if (
    annotation(bean.declaration, 'Bean') &&
    type &&
    (isUnresolved(type) || /^(any|void|undefined|never)$/.test(type.id))
  ) {
    diagnostics.error(
      'invalid-bean',
      bean.location,
      `${bean.label} returns ${isUnresolved(type) ? 'a type that does not resolve' : formatType(type)}, so nothing can ask for it.`,
      'Return the bean, and declare its type.',
    );
  }
  for (const parameter of bean.parameters) {
    for (const { name, location } of annotations(parameter, ...SOURCES)) {
      const message = `@${name} reads a request, and ${bean.label} is created once for all of them.`;
      diagnostics.error('misplaced-decorator', location, message, "Move it to a route's method.");
    }
  }
  for (const { annotations: found, name } of bean.origin.kind === 'class'
    ? bean.methods.flatMap(({ parameters }) => parameters)
    : []) {
    const value = found.find((candidate) => candidate.name === 'Value');
    if (value)
      diagnostics.error(
        'misplaced-decorator',
        value.location,
        `Nothing gives '${name}' its @Value here.`,
        'Move it to the constructor, or to a field.',
      );
  }
  for (const method of bean.methods) checkMethod(method, diagnostics);
}

function checkMethod(method: MethodMetadata, diagnostics: Diagnostics): void {
  const onInstance = annotation(method, 'PostConstruct', 'PreDestroy', ...ENTRY_POINTS);
  if (onInstance && method.static) {
    const message = `@${onInstance.name} is on a static method, and is called on the bean.`;
    diagnostics.error('misplaced-decorator', onInstance.location, message, 'Remove `static`.');
  }
  const required = method.parameters.find(({ absent }) => absent !== 'undefined');
  const callback = annotation(method, 'PostConstruct', 'PreDestroy');
  if (required && callback) {
    const message = `${method.name}() takes '${required.name}', but a @${callback.name} method is called with nothing.`;
    diagnostics.error('invalid-bean', required.location, message, 'Take it in the constructor.');
  }
  const describing = annotation(
    method,
    'Primary',
    'Qualifier',
    'Scope',
    'Eager',
    'DependsOn',
    'ConfigurationProperties',
  );
  if (describing) {
    const message = `@${describing.name} describes a bean, and ${method.name}() does not declare one.`;
    diagnostics.error('misplaced-decorator', describing.location, message, 'Add @Bean(), or move it to the class.');
  }
}

/** A class whose stereotype was forgotten would lose its beans, routes and handlers without a word. */
export function checkUnmarkedClasses(catalog: Catalog, { beans, outcomes, diagnostics }: Resolution): void {
  // What is mentioned may be imported, or made by a `@Bean` method, under conditions that do not hold now.
  const related = catalog.all.flatMap(({ types, methods, mentions, annotations: found }) => [
    types.slice(1),
    mentions,
    methods.map(({ returns }) => returns),
    found,
  ]);
  const mentioned = new Set(JSON.stringify(related).match(/(?<="id":")[^"]+/g));
  for (const metadata of catalog.own) {
    const isJudged = catalog.isAutoConfiguration(metadata) || outcomes.some(({ element }) => element === metadata.name);
    const isUsed =
      stereotypeOf(metadata) || isJudged || mentioned.has(metadata.id) || beans.withTypeId(metadata.id).length > 0;
    if (isUsed || metadata.abstract) continue;
    const [lost] = metadata.methods.flatMap((method) => annotation(method, 'Bean', ...ENTRY_POINTS) ?? []);
    if (!lost) continue;
    const stereotype =
      lost.name === 'Bean' ? 'Configuration' : HTTP_METHODS.includes(lost.name) ? 'Controller' : 'Component';
    const all = metadata.methods.flatMap((method) => method.annotations);
    const message = `${metadata.name} has a @${writtenName(lost, all)} method, but is not a bean.`;
    diagnostics.error('not-a-bean', metadata.location, message, `Mark the class @${stereotype}().`);
  }
}
