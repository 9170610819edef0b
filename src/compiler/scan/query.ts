import { type APIRequestGenerator, all, type Type, type TypeFlags } from 'typescript/sync';

/**
 * Work that asks the type checker questions. The checker is another process, so each question is a
 * `yield*`, and the questions of queries that run side by side cross over in one batch.
 */
export type Query<T> = APIRequestGenerator<T>;

/** Runs a query for each item, side by side. */
export function* each<T, R>(items: readonly T[], query: (item: T, index: number) => Query<R>): Query<R[]> {
  return yield* all(...items.map(query));
}

/** Whether the type is, or has among its members, one with these flags. */
export function* admits(type: Type, flags: TypeFlags): Query<boolean> {
  const members = type.isUnionType() ? yield* type.getTypes.gen() : [type];
  return members.some((member) => member.flags & flags);
}
