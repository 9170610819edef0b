import type { ScalarShape } from '../snapshot/shape.ts';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const DATE = /^(\d{4})([-/])(\d\d?)\2(\d\d?)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** Converts text to a scalar shape. Gives `undefined` when the text does not have that form. */
export function parseScalar(text: string, shape: ScalarShape): unknown {
  if (shape.kind === 'string') return text;
  const trimmed = text.trim();
  switch (shape.kind) {
    case 'number':
      return DECIMAL.test(trimmed) && Number.isFinite(+trimmed) ? +trimmed : undefined;
    case 'bigint':
      return /^[+-]?\d+$/.test(trimmed) ? BigInt(trimmed) : undefined;
    case 'boolean':
      if (/^(true|on|yes|1)$/i.test(trimmed)) return true;
      return /^(false|off|no|0)$/i.test(trimmed) ? false : undefined;
    case 'date':
      return parseDate(trimmed);
    case 'url':
      return URL.canParse(trimmed) ? new URL(trimmed) : undefined;
    case 'enum':
      return shape.values.find((value, index) => String(value) === trimmed || shape.names?.[index] === trimmed);
  }
}

/** The form that {@link parseScalar} expects, to follow "must be". */
export function describeScalar(shape: ScalarShape): string {
  if (shape.kind === 'enum') return `one of ${shape.values.map((value) => JSON.stringify(value)).join(', ')}`;
  return {
    string: 'a string',
    number: 'a number',
    bigint: 'an integer',
    boolean: 'true or false',
    date: 'a date such as 2021-09-05 or 2021-09-05T08:00:00Z',
    url: 'an absolute URL',
  }[shape.kind];
}

/** A date with no offset is in UTC, so that it means the same on every machine. */
function parseDate(text: string): Date | undefined {
  const [, year, , month = '', day = '', time = '00:00', offset = 'Z'] = DATE.exec(text) ?? [];
  const midnight = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  // Date rolls 30 February over into March instead of refusing it.
  if (new Date(`${midnight}T00:00Z`).getUTCDate() !== +day) return undefined;
  const date = new Date(`${midnight}T${time}${offset}`);
  return Number.isNaN(+date) ? undefined : date;
}
