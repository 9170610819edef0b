import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { chains, sharedGraph } from '../apps/generated.ts';
import { THAW } from '../contenders/thaw.ts';
import type { Options, Results } from '../results.ts';
import { interleave, summarize } from '../sampling.ts';
import { buildWithThaw, CLI, writeProject } from '../workspace.ts';

const MOST_SAMPLES = 5;
const POLL_MS = 50;

export async function builds(options: Options): Promise<Results> {
  const samples = Math.min(options.samples, MOST_SAMPLES);
  const apps = {
    '20 beans': chains(20),
    '200 beans': chains(200),
    '2,000 beans': chains(2000),
    'shared graph': sharedGraph(),
  };
  const projects = Object.entries(apps).map(
    ([name, app]) => [`build: ${name}`, writeProject(['builds', name], THAW.write(app))] as const,
  );

  const timed = (project: string) => () => {
    const began = performance.now();
    buildWithThaw(project);
    return { seconds: (performance.now() - began) / 1000 };
  };
  const results: Results = await interleave(
    Object.fromEntries(projects.map(([name, project]) => [name, timed(project)])),
    samples,
  );
  for (const [name, project] of projects) {
    const memory = summarize([await peakMemory(project)]);
    results[name] = { ...results[name], memory, rebuild: summarize(await rebuilds(project, samples)) };
  }
  return results;
}

/** In MB, of the build with TypeScript's and esbuild's processes. Watching slows it, so this run is not timed. */
async function peakMemory(project: string): Promise<number> {
  const build = spawn(process.execPath, [CLI, 'build'], { cwd: project, stdio: 'ignore', detached: true });
  let peak = 0;
  while (build.exitCode === null && build.signalCode === null) {
    const rows = execFileSync('ps', ['-A', '-o', 'pgid=,rss='], { encoding: 'utf8' }).trim().split('\n');
    const own = rows.map((row) => row.trim().split(/\s+/).map(Number)).filter(([group]) => group === build.pid);
    peak = Math.max(
      peak,
      own.reduce((sum, [, kibibytes = 0]) => sum + kibibytes * 1024, 0),
    );
    await setTimeout(POLL_MS);
  }
  assert.equal(build.exitCode, 0, `The build of ${project} failed.`);
  return peak / 1e6;
}

/** In seconds, as `thaw dev` reports them. */
async function rebuilds(project: string, samples: number): Promise<number[]> {
  const dev = spawn(process.execPath, [CLI, 'dev', '--port', '0'], { cwd: project });
  const times: number[] = [];
  for await (const line of createInterface(dev.stderr)) {
    const [, kind, time] = /^(Built|Rebuilt) .* in (\d+) ms$/.exec(line) ?? [];
    if (kind === 'Rebuilt' && times.push(Number(time) / 1000) === samples) break;
    if (kind) appendFileSync(path.join(project, 'src/Service0.ts'), `\nexport const edit${times.length} = 1;`);
  }
  dev.kill();
  await once(dev, 'exit');
  return times;
}
