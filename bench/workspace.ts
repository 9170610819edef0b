import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { type BuildOptions, build as esbuild } from 'esbuild';
import type { App, Files } from './apps/app.ts';
import type { Contender } from './contenders/contender.ts';

export const ROOT = path.join(import.meta.dirname, '..');
export const CLI = path.join(ROOT, 'dist/src/cli/main.js');
/** Inside bench/, so that the apps find the peers. Git ignores it. */
export const OUT = path.join(import.meta.dirname, 'out');

const TSC = path.join(ROOT, 'node_modules/typescript/bin/tsc');
/** NestJS asks for these only if an app uses them. */
const OPTIONAL = ['class-validator', 'class-transformer', '@nestjs/microservices', '@nestjs/websockets'];
const REQUIRE = `const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);`;

/** Writes a project, and gives its folder. */
export function writeProject(names: string[], files: Files, emitDecoratorMetadata = false): string {
  const folder = path.join(OUT, 'apps', ...names.map((name) => name.replace(/\W+/g, '-')));
  const compilerOptions = {
    target: 'es2023',
    module: 'preserve',
    experimentalDecorators: true,
    emitDecoratorMetadata,
    noCheck: true,
    rootDir: 'src',
    outDir: 'compiled',
  };
  const all = {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }),
    ...files,
  };
  rmSync(folder, { recursive: true, force: true });
  for (const [name, text] of Object.entries(all)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

/** Gives the folder of the target's artifact. */
export function buildWithThaw(project: string, target = 'lambda', ...args: string[]): string {
  execFileSync(process.execPath, [CLI, 'build', '--target', target, ...args], { cwd: project, stdio: 'pipe' });
  return path.join(project, '.thaw', target, target === 'lambda' ? 'http' : '');
}

/** Makes a minified ES module of `src/index.ts`, as a function is usually shipped, and gives its folder. */
export async function bundle(project: string, metadata = false, options: BuildOptions = {}): Promise<string> {
  if (metadata) execFileSync(process.execPath, [TSC], { cwd: project });
  const outdir = path.join(project, 'artifact');
  const { outputFiles = [] } = await esbuild({
    entryPoints: [path.join(project, metadata ? 'compiled/index.js' : 'src/index.ts')],
    outdir,
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    alias: { 'thaw/lambda': path.join(ROOT, 'dist/adapters/lambda/index.js') },
    external: OPTIONAL.flatMap((name) => [name, `${name}/*`]),
    logLevel: 'error',
    ...options,
  });
  mkdirSync(outdir);
  writeFileSync(path.join(outdir, 'package.json'), '{ "type": "module" }');
  for (const { path: file, text } of outputFiles) {
    writeFileSync(file, text.includes('Dynamic require of') ? REQUIRE + text : text);
  }
  return outdir;
}

const built = new Map<string, Promise<string>>();

/** The folder of a contender's Lambda artifact for an app. Each is built once. */
export function artifactOf(contender: Contender, app: App): Promise<string> {
  const { name, kind, metadata, splitting } = contender;
  const build = async () => {
    const project = writeProject([app.name, name], contender.write(app), metadata);
    return kind === 'thaw' ? buildWithThaw(project) : bundle(project, metadata, { splitting });
  };
  const key = `${app.name}/${name}`;
  if (!built.has(key)) built.set(key, build());
  return built.get(key) as Promise<string>;
}
