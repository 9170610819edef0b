import type { ProfileExpression } from './config.ts';
import type { ModuleExport } from './module-export.ts';

/** A question that the build put to the environment, and its answer, which is absent if there was none. */
export type Reading = [question: 'get' | 'getList' | 'has' | 'profiles', key: string, answer?: unknown];

/** A decision that rests on the environment. Start-up fails if the one at run time would decide otherwise. */
export interface Guard<Class = ModuleExport> {
  rule: Rule<Class>;
  outcome: boolean;
  readings: Reading[];
  /** Set if a flip would only take auto-configured beans away, so that an artifact with none need not check. */
  removesAutomatic?: true;
}

/** A condition, with all that cannot change after the build already reduced to a boolean. */
export type Rule<Class = ModuleExport> =
  | boolean
  | PropertyRule
  | { kind: 'profile'; expression: ProfileExpression }
  | { kind: 'expression'; expression: Expression }
  | { kind: 'has'; key: string }
  /** Holds unless the list at `key` names this class. */
  | { kind: 'unlisted'; key: string; name: string }
  | { kind: 'all' | 'any' | 'none'; rules: Rule<Class>[] }
  | CustomRule<Class>
  /** For code that cannot be asked again, such as an import selector: it holds while no reading changes. */
  | { kind: 'unchanged'; readings: Reading[] };

export interface CustomRule<Class = ModuleExport> {
  kind: 'custom';
  class: Class;
  /** The plain members of its context, as JSON. */
  given: string;
  /** What the build told it, by question, about all but the environment. */
  answers: [question: string, answer: unknown][];
}

export interface PropertyRule {
  kind: 'property';
  key: string;
  havingValue?: string;
  matchIfMissing: boolean;
}

/** An operand is text with placeholders in it. Their values are never parsed as part of the expression. */
export type Expression =
  | string
  | [operator: '!', operand: Expression]
  | [operator: '&&' | '||' | '==' | '!=' | '<' | '<=' | '>' | '>=', left: Expression, right: Expression];
