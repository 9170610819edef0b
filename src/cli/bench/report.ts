import { total } from '../../compiler/collections.ts';
import { count, milliseconds, table } from '../terminal.ts';

const MAX_ROWS = 8;

export interface Share {
  name: string;
  milliseconds: number;
}

/** One function's cold start, in milliseconds. It is also what `--json` prints. */
export interface Measured {
  name: string;
  wasCalled: boolean;
  /** Which of several controllers the figures are for. */
  slowestOf?: { bean: string; among: number };
  samples: number;
  median: number;
  slowest: number;
  budget?: { limit: number; key: string };
  /** The slowest come first, in both. */
  steps: Share[];
  modules: Share[];
}

export function isOver({ median, budget }: Measured): boolean {
  return budget !== undefined && median > budget.limit;
}

export function formatMeasured(measured: Measured): string {
  const { name, median, slowest, samples, budget, slowestOf, wasCalled } = measured;
  const verdict =
    budget && `, ${isOver(measured) ? 'OVER' : 'within'} the ${milliseconds(budget.limit)} of ${budget.key}`;
  const end = wasCalled
    ? 'its answer'
    : slowestOf
      ? `${slowestOf.bean}, the slowest of ${slowestOf.among} to start`
      : 'the end of its start-up';
  const rows = [
    ['By step:', ''],
    ...rowsOf(measured.steps, 'quicker step'),
    ['Loading, by module:', ''],
    ...rowsOf(measured.modules, 'quicker module'),
  ];
  return `${name}: ${milliseconds(median)}${verdict ?? ''}
  From load to ${end}. The median of ${count(samples, 'run')}; the longest took ${milliseconds(slowest)}.
${table(rows)}`;
}

function rowsOf(shares: Share[], noun: string): string[][] {
  const rest = shares.slice(MAX_ROWS);
  const others = { name: count(rest.length, noun), milliseconds: total(rest.map((share) => share.milliseconds)) };
  const shown = rest.length > 1 ? [...shares.slice(0, MAX_ROWS), others] : shares;
  return shown.map((share) => [`  ${share.name}`, milliseconds(share.milliseconds)]);
}
