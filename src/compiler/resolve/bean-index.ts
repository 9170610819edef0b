import { compareText } from '../collections.ts';
import { ANY, type TypeRef, typeFits, UNKNOWN } from '../type-ref.ts';
import type { Bean } from './bean.ts';

/** The app's beans, by name and by type. */
export class BeanIndex {
  readonly #byName = new Map<string, Bean>();
  readonly #byTypeId = new Map<string, Set<Bean>>();

  constructor(beans: Bean[] = []) {
    for (const bean of beans) this.add(bean);
  }

  get all(): Bean[] {
    return [...this.#byName.values()];
  }

  add(bean: Bean): void {
    this.#byName.set(bean.name, bean);
    for (const { id } of bean.types) this.#byTypeId.set(id, (this.#byTypeId.get(id) ?? new Set()).add(bean));
  }

  named(name: string): Bean | undefined {
    return this.#byName.get(name);
  }

  /** The beans that fit a type, in `@Order` and then by name. */
  ofType(type: TypeRef): Bean[] {
    const takesAll = [ANY.id, UNKNOWN.id, 'object'].includes(type.id);
    const [first = type] = parts(type);
    const fitting = takesAll ? this.all : this.withTypeId(first.id).filter((bean) => offers(bean, type, true));
    return fitting.sort((a, b) => a.order - b.order || compareText(a.name, b.name));
  }

  /** The beans of a generic type, whatever their arguments. */
  withTypeId(id: string): Bean[] {
    return [...(this.#byTypeId.get(id) ?? [])];
  }
}

/** See {@link typeFits} for `open`. */
export function offers(bean: Bean, type: TypeRef, open: boolean): boolean {
  return parts(type).every((part) =>
    bean.types.some((offered) => offered.id === part.id && typeFits(offered, part, open)),
  );
}

function parts(type: TypeRef): TypeRef[] {
  return type.id === '&' ? (type.arguments ?? []) : [type];
}
