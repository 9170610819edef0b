/** Why a class or a `@Bean` method is in or out. For people and tools: no artifact holds it. */
export interface Outcome {
  /** `GreetingAutoConfiguration`, or `GreetingAutoConfiguration.greeter()`. */
  element: string;
  /** The name of its bean. */
  bean: string;
  /** The names of the bean's type and of all that it extends and implements. */
  types: string[];
  /** For a class that is out: the beans that its `@Bean` methods would have declared. */
  factories?: { bean: string; types: string[] }[];
  source: string;
  autoConfiguration: boolean;
  status: 'matched' | 'not-matched' | 'excluded' | 'unconditional';
  conditions: ConditionResult[];
}

export interface ConditionResult {
  /** As it would be written, such as `@Profile('!local')`. */
  condition: string;
  match: boolean;
  /** A clause that follows the condition: "did not match the active profile 'local'". */
  reason: string;
}

/** The reasons that decided an outcome, a sentence each. */
export function decidingReasons({ status, conditions }: Outcome): string[] {
  const deciding = conditions.filter(({ match }) => match === (status === 'matched'));
  return deciding.map(({ condition, reason }) => `${condition} ${reason}.`);
}

/** Whether an outcome kept out a bean with this name, or of the type with this name. */
export function keptOut({ status, factories = [], ...own }: Outcome, name: string): boolean {
  const isOut = status === 'not-matched' || status === 'excluded';
  return isOut && [own, ...factories].some(({ bean, types }) => bean === name || types.includes(name));
}
