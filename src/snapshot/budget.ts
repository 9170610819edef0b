interface Limits {
  /** In milliseconds. */
  coldStart?: number;
  /** In bytes. */
  size?: number;
}

/** What is set under `thaw.budget`. */
export interface Budget extends Limits {
  functions?: Record<string, Limits>;
}

const KEYS = { coldStart: 'cold-start', size: 'size' };

/** The limit that holds for a function, and the key that sets it. */
export function budgetOf(
  budget: Budget | undefined,
  measure: keyof Limits,
  name: string,
): { limit: number; key: string } | undefined {
  const own =
    budget?.functions && Object.hasOwn(budget.functions, name) ? budget.functions[name]?.[measure] : undefined;
  if (own !== undefined) return { limit: own, key: `thaw.budget.functions.${name}.${KEYS[measure]}` };
  const limit = budget?.[measure];
  return limit === undefined ? undefined : { limit, key: `thaw.budget.${KEYS[measure]}` };
}
