import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { thawApp } from './generated-app.ts';

// Times a rebuild of `thaw dev` beside a whole `thaw build`. The arguments are the numbers of services.

const CLI = path.join(import.meta.dirname, '../dist/src/cli/main.js');
const SAMPLES = 5;
const median = (times: number[]) => Math.round(times.toSorted((a, b) => a - b)[times.length >> 1] ?? 0);

for (const services of process.argv.length > 2 ? process.argv.slice(2) : ['20', '200']) {
  const cwd = mkdtempSync(path.join(os.tmpdir(), 'thaw-bench-'));
  mkdirSync(path.join(cwd, 'src'));
  for (const [name, text] of Object.entries(thawApp(+services))) writeFileSync(path.join(cwd, name), text);

  const builds = Array.from({ length: SAMPLES }, () => {
    const began = performance.now();
    if (spawnSync(process.execPath, [CLI, 'build', '--target', 'node'], { cwd }).status !== 0)
      throw new Error('The build failed.');
    return performance.now() - began;
  });

  const dev = spawn(process.execPath, [CLI, 'dev', '--port', '0'], { cwd });
  const rebuilds: number[] = [];
  for await (const line of createInterface(dev.stderr)) {
    const [, kind, time] = /^(Built|Rebuilt) .* in (\d+) ms$/.exec(line) ?? [];
    if (kind === 'Rebuilt' && rebuilds.push(Number(time)) === SAMPLES) break;
    if (kind) appendFileSync(path.join(cwd, 'src/service0.ts'), `\nexport const edit${rebuilds.length} = 1;`);
  }
  dev.kill();
  await once(dev, 'exit');
  rmSync(cwd, { recursive: true });
  console.log(`${services} services: build ${median(builds)} ms, rebuild and restart ${median(rebuilds)} ms`);
}
