import { count, milliseconds, table } from '../terminal.ts';
import type { Step, Timings } from './protocol.ts';

const MAX_ROWS = 15;

/** Where the time went, from loading the artifact to its answer. */
export function formatColdStart({ nodeReady, began, ended, steps }: Timings): string {
  if (steps.length === 0) return `Cold start: ${milliseconds(ended - began)} from event to answer`;
  const slowest = new Set(steps.toSorted((a, b) => duration(b) - duration(a)).slice(0, MAX_ROWS));
  const shown = steps.filter((step) => slowest.has(step)).sort((a, b) => a.began - b.began);
  const hidden = steps.filter((step) => !slowest.has(step));
  const rows = [
    ...shown.map((step) => [`${step.kind} ${step.name}`, milliseconds(duration(step))]),
    ...(hidden.length > 0 ? [[count(hidden.length, 'quicker step'), milliseconds(covered(hidden))]] : []),
    ['handle the event', milliseconds(ended - began - covered(steps))],
  ];
  return `Cold start: ${milliseconds(ended - began)} from load to answer, after ${milliseconds(nodeReady)} for Node itself\n${table(rows)}`;
}

/** The invocations that followed in the same process. */
export function formatWarm(runs: Timings[]): string {
  const times = runs.map(({ began, ended }) => ended - began).sort((a, b) => a - b);
  const [fastest, median, slowest] = [0, times.length >> 1, -1].map((index) => milliseconds(times.at(index) ?? 0));
  if (times.length === 1) return `Warm: ${median}`;
  return `Warm: ${median}, the median of ${times.length} from ${fastest} to ${slowest}`;
}

/** Beans start side by side, so time that several steps share counts once. */
export function covered(steps: Step[]): number {
  let total = 0;
  let reached = 0;
  for (const { began, ended } of steps.toSorted((a, b) => a.began - b.began)) {
    total += Math.max(0, ended - Math.max(began, reached));
    reached = Math.max(reached, ended);
  }
  return total;
}

function duration({ began, ended }: Step): number {
  return ended - began;
}
