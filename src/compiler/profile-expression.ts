import type { ProfileExpression } from '../snapshot/config.ts';

/** Parses `prod & (eu | !uk)`. As in Spring, mixing `&` and `|` takes parentheses. Throws a `SyntaxError`. */
export function parseProfileExpression(text: string): ProfileExpression {
  const tokens: string[] = text.match(/[()&|!]|[^\s()&|!]+/g) ?? [];
  const refuse = (why: string) => new SyntaxError(`'${text}' is not a profile expression: ${why}.`);

  function operand(): ProfileExpression {
    const token = tokens.shift();
    if (token === '!') return { operator: '!', operands: [operand()] };
    if (token === '(') {
      const inner = sequence();
      if (tokens.shift() !== ')') throw refuse('a parenthesis is not closed');
      return inner;
    }
    if (token === undefined || '&|)'.includes(token)) throw refuse("a profile's name is missing");
    return token;
  }

  function sequence(): ProfileExpression {
    const first = operand();
    const operator = tokens[0];
    if (operator !== '&' && operator !== '|') return first;
    const operands = [first];
    while (tokens[0] === '&' || tokens[0] === '|') {
      if (tokens.shift() !== operator) throw refuse('it mixes & and | without parentheses');
      operands.push(operand());
    }
    return { operator, operands };
  }

  const expression = sequence();
  if (tokens.length > 0) throw refuse(`'${tokens[0]}' is out of place`);
  return expression;
}

/** An expression that holds if any of these does. */
export function parseAnyProfile(texts: string[]): ProfileExpression {
  const [only, ...others] = texts.map(parseProfileExpression);
  if (only === undefined) throw new SyntaxError('No profile is named.');
  return others.length === 0 ? only : { operator: '|', operands: [only, ...others] };
}

export function profilesIn(expression: ProfileExpression | undefined): string[] {
  return typeof expression === 'object' ? expression.operands.flatMap(profilesIn) : expression ? [expression] : [];
}
