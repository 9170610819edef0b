import type { BeanDefinition } from '../../snapshot/snapshot.ts';
import { classIn, plain, writtenName } from '../constants.ts';
import { type Annotated, annotations } from '../metadata.ts';
import { hasType } from '../type-ref.ts';
import type { Bean } from './bean.ts';
import type { Resolution } from './resolution.ts';

/** The uses of `@Around` on a bean's class, on those that it extends, on its `@Bean` method and on its own methods. */
export function adviceOf(
  bean: Bean,
  { beans, catalog, diagnostics }: Resolution,
): NonNullable<BeanDefinition['advice']> {
  const classes = bean.types.flatMap(({ id }) => catalog.get(id) ?? []);
  const owners: [Annotated, string?][] = [
    ...[...new Set<Annotated>([bean.declaration, ...classes])].map((owner): [Annotated] => [owner]),
    ...bean.methods
      .filter((method) => annotations(method, 'Bean').length === 0)
      .map((method): [Annotated, string] => [method, method.name]),
  ];
  return owners.flatMap(([owner, method]) =>
    annotations(owner, 'Around').flatMap((found) => {
      const [first, ...options] = found.arguments;
      const type = classIn(first);
      const advice = type && beans.ofType(type).find((candidate) => hasType(candidate, 'thaw#MethodAdvice'));
      if (advice) return { bean: advice.name, options: options.map(plain), method };
      diagnostics.error(
        'missing-bean',
        found.location,
        `@${writtenName(found, owner.annotations)} on ${bean.label}${method ? `.${method}()` : ''} needs the MethodAdvice ${type?.name ?? ''}, and there is no such bean.`,
        'Switch on the starter that it comes from, or make the class a component that implements MethodAdvice.',
      );
      return [];
    }),
  );
}
