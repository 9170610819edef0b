import { compareText } from '../collections.ts';
import { ANY, type TypeRef, typeFits, UNKNOWN } from '../type-ref.ts';
import type { Bean } from './bean.ts';
import { byOrder } from './stereotypes.ts';

/** The app's beans, by name and by type. */
export class BeanIndex {
  readonly #byName = new Map<string, Bean>();
  readonly #byTypeId = new Map<string, Set<Bean>>();

  get all(): Bean[] {
    return [...this.#byName.values()];
  }

  /** It takes the place of any bean of its name. */
  add(bean: Bean): void {
    this.remove(bean.name, false);
    this.#byName.set(bean.name, bean);
    for (const { id } of bean.types) this.#byTypeId.set(id, (this.#byTypeId.get(id) ?? new Set()).add(bean));
  }

  /** With `withFactories`, the beans that its methods declare go too. */
  remove(name: string, withFactories = true): void {
    const bean = this.named(name);
    if (!bean) return;
    this.#byName.delete(name);
    for (const { id } of bean.types) this.#byTypeId.get(id)?.delete(bean);
    for (const { name: other, origin } of withFactories ? this.all : []) {
      if (origin.kind === 'method' && origin.bean === name) this.remove(other);
    }
  }

  named(name: string): Bean | undefined {
    return this.#byName.get(name);
  }

  /** The beans that fit a type, in `@Order` and then by name. */
  ofType(type: TypeRef): Bean[] {
    const takesAll = [ANY.id, UNKNOWN.id, 'object'].includes(type.id);
    const [first = type] = parts(type);
    const fitting = takesAll ? this.all : this.withTypeId(first.id).filter((bean) => offers(bean, type, true));
    return fitting.sort((a, b) => byOrder(a.order, b.order) || compareText(a.name, b.name));
  }

  /** The beans of a generic type, whatever their arguments. */
  withTypeId(id: string): Bean[] {
    return [...(this.#byTypeId.get(id) ?? [])];
  }
}

/** See {@link typeFits} for `open`. */
export function offers(bean: Bean, type: TypeRef, open: boolean): boolean {
  // A class that is named as a value has no generic arguments, and stands for all of them.
  const fits = (offered: TypeRef, part: TypeRef) =>
    offered.id === part.id && (!part.arguments || typeFits(offered, part, open));
  return parts(type).every((part) => bean.types.some((offered) => fits(offered, part)));
}

function parts(type: TypeRef): TypeRef[] {
  return type.id === '&' ? (type.arguments ?? []) : [type];
}
