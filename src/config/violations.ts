import type { Violation } from './binder.ts';
import { MASK, showValue } from './mask.ts';
import { joinKey, kebabCase, variableName } from './names.ts';
import { isLeaf, originOf } from './view.ts';

/** The key as the docs write it: `orders.page-size`. */
export function keyOf({ path: [prefix = '', ...rest] }: Violation): string {
  return rest
    .map((element) => (/^[a-z][a-zA-Z\d]*$/.test(element) ? kebabCase(element) : element))
    .reduce(joinKey, prefix);
}

/** What is wrong. It shows the text as it was written, so a fetched secret never appears. */
export function describeViolation(violation: Violation): string {
  const { message, match } = violation;
  const key = keyOf(violation);
  if (!match || !isLeaf(match)) return `${key} ${message}`;
  const shown = showValue(key, match.property[1]);
  // What looks like a placeholder in a password is part of the password.
  const isOwnText = shown === MASK && !match.property[1].startsWith('${');
  return `${key} ${isOwnText ? message.replace(/\$\{.*\}/, 'a placeholder') : message}; it is ${shown}`;
}

/** One error for all that is wrong with a bean's properties. */
export function configurationError(violations: Violation[]): Error {
  const lines = violations.map((violation) => {
    const { match } = violation;
    const where = match
      ? `in ${originOf(match)}`
      : `set it in application.yml, or as ${variableName(keyOf(violation))}`;
    return `\n  ${describeViolation(violation)} (${where})`;
  });
  return Object.assign(new Error(`Its configuration is not valid:${lines.join('')}`), { name: 'ConfigurationError' });
}
