import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Route, range } from './apps/app.ts';
import { SHOP_VARIABLES } from './apps/shop.ts';
import { eventFor } from './runners/events.ts';

/** A sample gets these and no others: as many as on Lambda, and the SDK's, so that it talks to loopback alone. */
export const VARIABLES = {
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'test',
  AWS_REGION: 'us-east-1',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:4566',
  ...SHOP_VARIABLES,
  ...Object.fromEntries(range(25).map((index) => [`AWS_LAMBDA_OTHER_${index}`, 'x'])),
};

export interface SampleOptions {
  runner?: 'lambda' | 'azure';
  variables?: Record<string, string>;
}

/** Times are in milliseconds, and memory is the resident set in MB once the request is answered. */
export type Sample = { response: number; process: number; memory: number };

/** Loads an artifact in a fresh process, sends it one request for each route, and checks the answers. */
export function sample(artifact: string, routes: Route[], options: SampleOptions = {}): Sample {
  const { runner = 'lambda', variables } = options;
  const args = [
    path.join(import.meta.dirname, `runners/${runner}.js`),
    pathToFileURL(path.join(artifact, 'index.js')).href,
    JSON.stringify(routes.map(eventFor)),
  ];
  const began = performance.now();
  const output = execFileSync(process.execPath, args, { encoding: 'utf8', env: { ...VARIABLES, ...variables } });
  const whole = performance.now() - began;

  const { milliseconds, bytes, answers } = JSON.parse(output);
  const expected = routes.map(({ answer }) => ({ status: 200, body: JSON.stringify(answer) }));
  assert.deepEqual(answers, expected, `${artifact} gave a wrong answer.`);
  return { response: milliseconds, process: whole, memory: bytes / 1e6 };
}

export interface Summary {
  median: number;
  p95: number;
  /** One for each round, in order. */
  values: number[];
}

export function summarize(values: number[]): Summary {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (share: number) => sorted[Math.ceil(sorted.length * share) - 1] as number;
  return { median: at(0.5), p95: at(0.95), values };
}

/**
 * Summarizes each measure of each run. The runs take turns, so that a busy moment slows all of them alike, and each
 * round starts one further on, so that none always comes after the same other.
 */
export async function interleave<Measure extends string>(
  runs: Record<string, () => Record<Measure, number> | Promise<Record<Measure, number>>>,
  rounds: number,
): Promise<Record<string, Record<Measure, Summary>>> {
  const all = Object.entries(runs).map(([name, run]) => ({ name, run, samples: [] as Record<Measure, number>[] }));
  for (const round of range(rounds)) {
    const turned = [...all.slice(round % all.length), ...all.slice(0, round % all.length)];
    for (const { run, samples } of round % 2 ? turned.reverse() : turned) samples.push(await run());
  }
  const summaries = (samples: Record<Measure, number>[]) =>
    Object.fromEntries(
      Object.keys(samples[0] ?? {}).map((key) => [key, summarize(samples.map((one) => one[key as Measure]))]),
    ) as Record<Measure, Summary>;
  return Object.fromEntries(all.map(({ name, samples }) => [name, summaries(samples)]));
}

/** The kB of an artifact's code, without its source maps. */
export function sizeOf(artifact: string): number {
  const scripts = readdirSync(artifact).filter((name) => name.endsWith('.js'));
  return scripts.reduce((sum, name) => sum + statSync(path.join(artifact, name)).size, 0) / 1000;
}
