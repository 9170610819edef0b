import type { BeanDefinition, Injection } from '../../snapshot/snapshot.ts';
import { sortedBy } from '../collections.ts';
import { formatLocation } from '../diagnostics.ts';
import { annotation } from '../metadata.ts';
import { formatType, UNKNOWN } from '../type-ref.ts';
import type { BeanIndex } from './bean-index.ts';
import { inject, type Unmet } from './inject.ts';

/** Wires every bean, reached or not. It goes on past a need that it cannot meet, so that all are found. */
export function wire(beans: BeanIndex): { definitions: BeanDefinition[]; unmet: Unmet[] } {
  const unmet: Unmet[] = [];
  const definitions = sortedBy(beans.all, ({ name }) => name).map((bean) => ({
    name: bean.name,
    type: formatType(bean.types[0] ?? UNKNOWN),
    source: formatLocation(bean.location),
    origin: bean.origin,
    arguments: bean.parameters.map((parameter): Injection => {
      const result = inject(bean, parameter, beans);
      if (!('need' in result)) return result;
      unmet.push(result);
      return { kind: 'undefined' };
    }),
    postConstruct: bean.methods.filter((method) => annotation(method, 'PostConstruct')).map(({ name }) => name),
  }));
  return { definitions, unmet };
}
