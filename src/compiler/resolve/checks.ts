import type { Diagnostics } from '../diagnostics.ts';
import { annotation, annotations, type ClassMetadata, type MethodMetadata } from '../metadata.ts';
import { formatType, isUnresolved } from '../type-ref.ts';
import type { Bean } from './bean.ts';
import type { BeanIndex } from './bean-index.ts';
import { stereotypeOf } from './components.ts';
import { HTTP_METHODS } from './routes.ts';

const ENTRY_POINTS = ['Handler', ...HTTP_METHODS];

/** Finds decorators that would silently do nothing, or could not work, on a bean. */
export function checkBean(bean: Bean, diagnostics: Diagnostics): void {
  const [type] = bean.types;
  if (bean.origin.kind !== 'class' && type && (isUnresolved(type) || /^(any|void|undefined|never)$/.test(type.id))) {
    diagnostics.error(
      'invalid-bean',
      bean.location,
      `${bean.label} returns ${isUnresolved(type) ? 'a type that does not resolve' : formatType(type)}, so nothing can ask for it.`,
      'Return the bean, and declare its type.',
    );
  }
  for (const parameter of bean.parameters) {
    for (const { name, location } of annotations(parameter, 'Param', 'Query', 'Body')) {
      const message = `@${name} reads a request, and ${bean.label} is created once for all of them.`;
      diagnostics.error('misplaced-decorator', location, message, "Move it to a route's method.");
    }
  }
  for (const method of bean.methods) checkMethod(method, diagnostics);
}

function checkMethod(method: MethodMetadata, diagnostics: Diagnostics): void {
  const onInstance = annotation(method, 'PostConstruct', ...ENTRY_POINTS);
  if (onInstance && method.static) {
    const message = `@${onInstance.name} is on a static method, and is called on the bean.`;
    diagnostics.error('misplaced-decorator', onInstance.location, message, 'Remove `static`.');
  }
  const required = method.parameters.find(({ absent }) => absent !== 'undefined');
  if (required && annotation(method, 'PostConstruct')) {
    const message = `${method.name}() takes '${required.name}', but a @PostConstruct method is called with nothing.`;
    diagnostics.error('invalid-bean', required.location, message, 'Take it in the constructor.');
  }
  const describing = annotation(method, 'Primary', 'Qualifier', 'Order');
  if (describing && !annotation(method, 'Bean')) {
    const message = `@${describing.name} describes a bean, and ${method.name}() does not declare one.`;
    diagnostics.error('misplaced-decorator', describing.location, message, 'Add @Bean(), or move it to the class.');
  }
}

/** A class whose stereotype was forgotten would lose its beans, routes and handlers without a word. */
export function checkUnmarkedClasses(classes: ClassMetadata[], beans: BeanIndex, diagnostics: Diagnostics): void {
  const extended = new Set(classes.flatMap(({ types }) => types.slice(1).map(({ id }) => id)));
  for (const metadata of classes) {
    const isUsed = stereotypeOf(metadata) || extended.has(metadata.id) || beans.withTypeId(metadata.id).length > 0;
    if (isUsed || metadata.abstract) continue;
    const [lost] = metadata.methods.flatMap((method) => annotation(method, 'Bean', ...ENTRY_POINTS) ?? []);
    if (!lost) continue;
    const stereotype = lost.name === 'Bean' ? 'Configuration' : lost.name === 'Handler' ? 'Component' : 'Controller';
    const message = `${metadata.name} has a @${lost.name} method, but is not a bean.`;
    diagnostics.error('not-a-bean', metadata.location, message, `Mark the class @${stereotype}().`);
  }
}
