import type { DirectInjection, Injection } from '../../snapshot/snapshot.ts';
import { nameOf } from '../constants.ts';
import { annotation, type ParameterMetadata } from '../metadata.ts';
import { isUnresolved, isVague, type TypeRef, withoutLazy } from '../type-ref.ts';
import type { Bean } from './bean.ts';
import { type BeanIndex, offers } from './bean-index.ts';

/** One parameter's need for a bean. */
export interface Need {
  owner: Bean;
  parameter: ParameterMetadata;
  /** The parameter's type, or what is inside its `Lazy`. */
  type: TypeRef;
  qualifier: string | undefined;
}

export type Unmet =
  { kind: 'missing' | 'unresolved'; need: Need } | { kind: 'ambiguous'; need: Need; candidates: Bean[] };

const COLLECTIONS = new Map<string, 'array' | 'set' | 'map'>([
  ['Array', 'array'],
  ['Set', 'set'],
  ['Map', 'map'],
]);

/** Decides what a parameter of `owner` receives. */
export function inject(owner: Bean, parameter: ParameterMetadata, beans: BeanIndex): Injection | Unmet {
  const need = { owner, parameter, type: parameter.type, qualifier: nameOf(annotation(parameter, 'Qualifier')) };
  if (isUnresolved(need.type)) return { kind: 'unresolved', need };
  if (withoutLazy(need.type) === need.type) return find(need, parameter.absent, beans);

  const { type, absent } = withoutAbsence(withoutLazy(need.type));
  const target = find({ ...need, type }, absent, beans);
  if (target.kind === 'missing' && parameter.absent) return { kind: parameter.absent };
  return 'need' in target ? target : { kind: 'lazy', target };
}

function find(need: Need, absent: ParameterMetadata['absent'], beans: BeanIndex): DirectInjection | Unmet {
  const collection = collectionOf(need.type);
  const elements = collection ? candidatesFor({ ...need, type: collection.element }, beans) : [];
  if (collection && elements.length > 0) return { kind: collection.kind, beans: elements.map(({ name }) => name) };

  // With no elements to collect, a bean that is itself such a collection will do.
  const candidates = narrow(candidatesFor(need, beans), need);
  const [only, ...others] = candidates;
  if (only) return others.length === 0 ? { kind: 'bean', bean: only.name } : { kind: 'ambiguous', need, candidates };
  if (absent) return { kind: absent };
  return collection && !need.qualifier ? { kind: collection.kind, beans: [] } : { kind: 'missing', need };
}

/** A bean is never its own candidate, so it can wrap or collect others of its type. */
function candidatesFor({ owner, parameter, type, qualifier }: Need, beans: BeanIndex): Bean[] {
  const label = qualifier ?? (isVague(type) ? parameter.name : undefined);
  const fitting = beans.ofType(type).filter((bean) => bean !== owner);
  return label === undefined
    ? fitting
    : fitting.filter((bean) => bean.name === label || bean.qualifiers.includes(label));
}

/** Spring's tie-breaks, in its order: exact generic arguments, `@Primary`, the parameter's name. */
function narrow(candidates: Bean[], { type, parameter }: Need): Bean[] {
  const prefer = (beans: Bean[], test: (bean: Bean) => boolean) => (beans.some(test) ? beans.filter(test) : beans);
  const exact = prefer(candidates, (bean) => offers(bean, type, false));
  if (exact.some(({ primary }) => primary)) return exact.filter(({ primary }) => primary);
  return prefer(exact, ({ name }) => name === parameter.name);
}

function collectionOf(type: TypeRef): { kind: 'array' | 'set' | 'map'; element: TypeRef } | undefined {
  const kind = COLLECTIONS.get(type.id.replace(/^Readonly/, ''));
  const element = type.arguments?.at(-1);
  if (!kind || !element || (kind === 'map' && type.arguments?.[0]?.id !== 'string')) return undefined;
  return isVague(element) ? undefined : { kind, element };
}

function withoutAbsence(type: TypeRef): { type: TypeRef; absent?: ParameterMetadata['absent'] } {
  const members = type.id === '|' ? (type.arguments ?? []) : [];
  const absent = (['undefined', 'null'] as const).find((id) => members.some((member) => member.id === id));
  const [present, ...others] = members.filter(({ id }) => id !== 'undefined' && id !== 'null');
  return present && others.length === 0 ? { type: present, absent } : { type };
}
