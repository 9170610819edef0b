import type { Environment } from '../../../api/properties.ts';
import type { Rule } from '../../../snapshot/guards.ts';
import type { Annotation } from '../../metadata.ts';
import type { TypeRef } from '../../type-ref.ts';
import type { Resolution } from '../resolution.ts';

/** What a condition is on. */
export interface Subject {
  resolution: Resolution;
  /** It notes what is read, for the guard. */
  environment: Environment;
  element: string;
  /** The type of its bean, if it declares one. */
  type: TypeRef | undefined;
  module: string;
}

export interface Verdict {
  match: boolean;
  /** A clause that follows the condition: "found the package 'pg'". */
  reason: string;
  /** How to decide again at start-up. Absent if the environment plays no part. */
  rule?: Rule;
}

/**
 * When a condition is decided. `filter` ones need only the packages and the target, and go first.
 * `register` ones wait until the beans before their own are registered.
 */
export type Phase = 'filter' | 'parse' | 'register';

export interface Evaluator {
  phase: Phase | ((found: Annotation, subject: Subject) => Promise<Phase>);
  /** Throws an `Error` whose message follows the condition, if it cannot be decided. */
  evaluate(found: Annotation, subject: Subject): Verdict | Promise<Verdict>;
}

export function quoted(names: readonly string[]): string {
  return names.map((name) => `'${name}'`).join(', ');
}

/** Matches if every name is found, or with `wanted` false, if none is. */
export function findAll(noun: string, names: string[], exists: (name: string) => boolean, wanted = true): Verdict {
  if (names.length === 0) throw new Error(`names no ${noun}`);
  const against = names.filter((name) => exists(name) !== wanted);
  const match = against.length === 0;
  return {
    match,
    reason: `${match === wanted ? 'found' : 'did not find'} the ${noun} ${quoted(match ? names : against)}`,
  };
}
