import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build as esbuild } from 'esbuild';
import { build as thaw } from 'thaw/compiler';
import { configuredThawApp, emptyApp, type Files, handWiredApp, thawApp } from './generated-app.ts';

export interface Contender {
  name: string;
  /** Writes and builds the app in `folder`, and gives the path of its `index.js`. */
  build(folder: string, services: number): Promise<string>;
}

export const CONTENDERS: Contender[] = [
  { name: 'empty handler', build: (folder) => bundle(folder, emptyApp()) },
  { name: 'wired by hand', build: (folder, services) => bundle(folder, handWiredApp(services)) },
  { name: 'Thaw', build: (folder, services) => buildWithThaw(folder, thawApp(services)) },
  { name: 'Thaw, binding ten fields', build: (folder, services) => buildWithThaw(folder, configuredThawApp(services)) },
];

async function buildWithThaw(folder: string, files: Files): Promise<string> {
  write(folder, files);
  return path.join((await thaw({ project: folder })).outdir, 'http/index.js');
}

/** One minified ES module, as a Lambda is usually shipped. */
async function bundle(folder: string, files: Files): Promise<string> {
  write(folder, { ...files, 'out/package.json': '{ "type": "module" }' });
  const outfile = path.join(folder, 'out/index.js');
  const entryPoints = [path.join(folder, 'src/index.ts')];
  await esbuild({
    entryPoints,
    outfile,
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
  });
  return outfile;
}

function write(folder: string, files: Files): void {
  rmSync(folder, { recursive: true, force: true });
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  }
}
