import type { MethodAdvice } from '../api/advice.ts';

/** Without a method's name it is for all but `spared`. */
type Advised = [advice: MethodAdvice, options: unknown[], method?: string];

/** Replaces methods on the instance itself, so that the bean's calls of its own go through the advice too. */
export function advise(bean: Record<string, unknown>, outermostFirst: Advised[], spared: string[]): void {
  for (const [advice, options, only] of outermostFirst.toReversed()) {
    for (const method of only ? [only] : methodsOf(bean).filter((name) => !spared.includes(name))) {
      const inner = bean[method] as (...args: unknown[]) => unknown;
      const value = (...args: unknown[]) =>
        advice.around({ bean, method, args, options, proceed: () => Reflect.apply(inner, bean, args) });
      Object.defineProperty(bean, method, { value, configurable: true, writable: true });
    }
  }
}

function methodsOf(bean: object): string[] {
  const names = new Set<string>();
  for (let kind = Object.getPrototypeOf(bean); kind && kind !== Object.prototype; kind = Object.getPrototypeOf(kind)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(kind))) {
      if (typeof value === 'function' && name !== 'constructor') names.add(name);
    }
  }
  return [...names];
}
