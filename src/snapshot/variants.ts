/** A key that the build resolved the app for each value of. */
export interface Switch {
  key: string;
  values: string[];
}

/**
 * Each combination of the switches' values is a variant, numbered with the last switch changing fastest.
 * An item is stored once, and lists the variants that have it unless all do.
 */
export type Shared<T> = T & { variants?: number[] };

export function inVariant<T>(items: Shared<T>[], variant: number): T[] {
  return items.filter(({ variants }) => variants?.includes(variant) ?? true);
}

/** The value of each switch, for each variant. With no switches there is one variant. */
export function combinations(switches: Switch[]): Record<string, string>[] {
  let found: [string, string][][] = [[]];
  for (const { key, values } of switches) {
    found = found.flatMap((earlier) => values.map((value): [string, string][] => [...earlier, [key, value]]));
  }
  return found.map((entries) => Object.fromEntries(entries));
}
