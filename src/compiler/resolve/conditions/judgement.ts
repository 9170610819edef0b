import type { Reading, Rule } from '../../../snapshot/guards.ts';
import type { ConditionResult, Outcome } from '../../../snapshot/outcomes.ts';
import { formatAnnotation } from '../../constants.ts';
import { formatLocation } from '../../diagnostics.ts';
import type { Annotated, Annotation, MethodMetadata } from '../../metadata.ts';
import type { TypeRef } from '../../type-ref.ts';
import { factoryName } from '../bean.ts';
import type { Resolution } from '../resolution.ts';
import { evaluateCondition, isCondition, PHASES, phaseOf } from './evaluators.ts';
import type { Phase, Subject } from './verdict.ts';

export interface Element {
  declaration: Annotated;
  label: string;
  /** Those of its bean, if it declares one. */
  types: TypeRef[];
  module: string;
}

/** Decides one class's or method's conditions, a phase at a time, and records why. */
export class Judgement {
  /** Whether every condition decided so far matched. */
  matches = true;
  readonly #element: Element;
  readonly #subject: Subject;
  readonly #readings: Reading[] = [];
  readonly #results: ConditionResult[] = [];
  readonly #rules: Rule[] = [];
  #pending: Annotation[];
  #excluded = false;
  #onMatch: (() => void) | undefined;

  constructor(resolution: Resolution, element: Element) {
    const { declaration, label, types, module } = element;
    this.#element = element;
    this.#pending = declaration.annotations.filter(isCondition);
    this.#subject = {
      resolution,
      environment: resolution.environment(this.#readings),
      element: label,
      type: types[0],
      module,
    };
  }

  /** Whether a later phase could still rule it out. */
  get isOpen(): boolean {
    return this.#pending.length > 0;
  }

  /** Decides the conditions up to this phase, and gives {@link matches}. */
  async through(last: Phase): Promise<boolean> {
    for (const phase of PHASES.slice(0, PHASES.indexOf(last) + 1)) {
      for (const found of [...this.#pending]) {
        // After a mismatch that the environment could undo, the rest are still decided, for the guard's sake.
        if (this.#rules.includes(false)) this.#pending = [];
        else await this.#decide(found, phase);
      }
    }
    return this.matches;
  }

  /** Rules it out for a reason that is none of its own conditions. */
  reject(condition: string, reason: string, excluded = false): void {
    if (excluded) this.#results.length = 0;
    this.#results.push({ condition, match: false, reason });
    this.#rules.push(false);
    this.#pending = [];
    this.#excluded = excluded;
    this.matches = false;
  }

  /** Runs `action` at the close, if all conditions matched. */
  onMatch(action: () => void): void {
    this.#onMatch = action;
  }

  /** Records the outcome, and guards it if the environment could change it. */
  close(bean: string, autoConfiguration = false, factories: MethodMetadata[] = []): void {
    const { resolution } = this.#subject;
    if (this.matches) this.#onMatch?.();
    const rules = this.#rules.filter((rule) => rule !== true);
    if (!rules.includes(false)) resolution.guard({ kind: 'all', rules }, this.matches, this.#readings);
    if (this.#results.length === 0 && !autoConfiguration) return;

    const { label, types, declaration } = this.#element;
    const decided: Outcome['status'] =
      this.#results.length === 0 ? 'unconditional' : this.matches ? 'matched' : 'not-matched';
    resolution.outcomes.push({
      element: label,
      bean,
      types: names(types),
      factories:
        this.matches || factories.length === 0
          ? undefined
          : factories.map((method) => ({ bean: factoryName(method), types: names(method.returns) })),
      source: formatLocation(declaration.location),
      autoConfiguration,
      status: this.#excluded ? 'excluded' : decided,
      conditions: this.#results,
    });
  }

  async #decide(found: Annotation, phase: Phase): Promise<void> {
    const condition = formatAnnotation(found);
    // Finding a custom condition's phase loads it, which a filter must not do.
    if (phase === 'filter' && JSON.stringify(found).includes('"Conditional"')) return;
    try {
      if (PHASES.indexOf(await phaseOf(found, this.#subject)) > PHASES.indexOf(phase)) return;
      const { match, reason, rule } = await evaluateCondition(found, this.#subject);
      if (this.matches) this.#results.push({ condition, match, reason });
      this.#rules.push(rule && this.#readings.length > 0 ? rule : match);
      this.matches &&= match;
    } catch (error) {
      const message = `${condition} on ${this.#element.label} ${(error as Error).message}.`;
      if (this.matches)
        this.#subject.resolution.diagnostics.error(
          'invalid-condition',
          found.location,
          message,
          'Correct the condition.',
        );
      this.matches = false;
    }
    this.#pending = this.#pending.filter((other) => other !== found);
  }
}

function names(types: TypeRef[]): string[] {
  return types.map(({ name }) => name).filter(Boolean);
}
