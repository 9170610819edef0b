import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { CONTENDERS } from './contenders.ts';
import { probe, VARIABLES } from './generated-app.ts';

const { values: options } = parseArgs({
  options: {
    sizes: { type: 'string', default: '20,200,2000' },
    samples: { type: 'string', default: '101' },
  },
});
const sizes = options.sizes.split(',').map(Number);
const samples = Number(options.samples);
assert(
  sizes.every((size) => size > 0 && size % 10 === 0),
  '--sizes takes multiples of 10, as in 20,200',
);
assert(Number.isInteger(samples) && samples > 0, '--samples takes a whole number above zero');

const workspace = mkdtempSync(path.join(os.tmpdir(), 'thaw-bench-'));
try {
  const columns: number[][] = [];
  for (const size of sizes) columns.push(await measure(size));

  console.log(`Milliseconds from load to first response; median of ${samples} fresh processes.`);
  console.log(`Node ${process.versions.node}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}.\n`);
  console.log(`| Services | ${sizes.join(' | ')} |\n|---|${'---|'.repeat(sizes.length)}`);
  for (const [row, { name }] of CONTENDERS.entries()) {
    console.log(`| ${name} | ${columns.map((column) => column[row]?.toFixed(2)).join(' | ')} |`);
  }
} finally {
  rmSync(workspace, { recursive: true, force: true });
}

/** Each contender's median. They take turns, so that a busy moment slows all of them alike. */
async function measure(size: number): Promise<number[]> {
  const runs: { entry: string; times: number[] }[] = [];
  for (const [index, { build }] of CONTENDERS.entries()) {
    runs.push({ entry: await build(path.join(workspace, `${index}-${size}`), size), times: [] });
  }
  for (let round = 0; round < samples; round++) {
    for (const { entry, times } of runs) times.push(sample(entry));
  }
  return runs.map(({ times }) => times.sort((a, b) => a - b)[times.length >> 1] as number);
}

function sample(entry: string): number {
  const { path: rawPath, body } = probe(0);
  const requestContext = { http: { method: 'GET', path: rawPath }, stage: '$default' };
  const event = { version: '2.0', rawPath, rawQueryString: '', headers: {}, requestContext };
  const args = [path.join(import.meta.dirname, 'cold-start.js'), pathToFileURL(entry).href, JSON.stringify(event)];
  const { milliseconds, ...answer } = JSON.parse(
    execFileSync(process.execPath, args, { encoding: 'utf8', env: VARIABLES }),
  );
  assert.deepEqual(answer, { statusCode: 200, body }, `${entry} gave a wrong answer`);
  return milliseconds;
}
