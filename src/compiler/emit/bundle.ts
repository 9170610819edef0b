import path from 'node:path';
import { type BuildFailure, type BuildOptions, build, type Message } from 'esbuild';
import type { Target } from '../../snapshot/target.ts';
import type { Diagnostics } from '../diagnostics.ts';
import type { ProjectPaths } from '../project-paths.ts';
import type { Sources } from '../sources.ts';
import type { GeneratedModule } from './module-writer.ts';
import { portableOutputs } from './outputs.ts';
import { absentPackages, cheapBuiltins, generatedModules, runtimeCopies, scannedSources, VIRTUAL } from './plugins.ts';

export const ENTRY = 'thaw:entry';

export interface Bundle {
  /** By name. All are in one folder, so `__dirname` is the artifact's root in every chunk. */
  files: Map<string, string>;
  /** The files that it was made from. */
  inputs: string[];
}

/** What every bundle of one build is made from. */
export interface BuildEnvironment {
  sources: Sources;
  paths: ProjectPaths;
  /** The packages that a condition looked for and did not find. */
  absent: ReadonlySet<string>;
  /** Absent for what runs at build. */
  target?: Target;
}

/** How the app's code is read, whether for an artifact or to run at build. */
export function sharedOptions(
  modules: ReadonlyMap<string, GeneratedModule>,
  { sources, paths, absent, target }: BuildEnvironment,
) {
  const isWorkerd = target?.engine === 'workerd';
  return {
    external: target?.external,
    conditions: isWorkerd ? ['workerd', 'worker', 'module'] : undefined,
    absWorkingDir: paths.root,
    logLevel: 'silent',
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    keepNames: true,
    // Leaves out `verbatimModuleSyntax`, under which naming a bean's class as a type would load its module.
    tsconfigRaw: { compilerOptions: sources.compilerOptions },
    plugins: [
      runtimeCopies,
      generatedModules(modules, paths),
      scannedSources(sources, modules.values(), paths),
      ...(isWorkerd ? [] : [cheapBuiltins(paths)]),
      absentPackages(absent),
    ],
  } satisfies BuildOptions;
}

/** Bundles {@link ENTRY} for `outdir`, with a chunk for each set of lazy imports that reach the same code. */
export async function bundle(
  modules: ReadonlyMap<string, GeneratedModule>,
  outdir: string,
  environment: BuildEnvironment,
  diagnostics: Diagnostics,
): Promise<Bundle> {
  const { paths } = environment;
  try {
    const result = await build({
      ...sharedOptions(modules, environment),
      entryPoints: { index: ENTRY },
      outdir,
      write: false,
      metafile: true,
      splitting: true,
      chunkNames: 'chunk-[hash]',
      minify: true,
      sourcemap: 'external',
      // A Worker has no files, and its modules do not know where they are.
      define: environment.target?.engine
        ? { __dirname: '"/"', __filename: '"/index.js"' }
        : { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' },
    });
    for (const warning of result.warnings) reportMessage('warning', warning, paths, diagnostics);
    const inputs = Object.keys(result.metafile.inputs).filter((name) => !VIRTUAL.test(name));
    return {
      files: portableOutputs(result, { ...environment, outdir }),
      inputs: inputs.map((name) => path.resolve(paths.root, name)),
    };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    for (const message of errors) reportMessage('error', message, paths, diagnostics);
    return { files: new Map(), inputs: [] };
  }
}

export function reportMessage(
  severity: 'error' | 'warning',
  { text, location }: Message,
  paths: ProjectPaths,
  diagnostics: Diagnostics,
): void {
  const missing = text.startsWith('Could not resolve');
  const isInFile = location && !VIRTUAL.test(location.file);
  diagnostics.add({
    severity,
    code: missing ? 'missing-module' : 'bundle',
    message: `${text}.`,
    location: isInFile
      ? { file: paths.portable(location.file), line: location.line, column: location.column + 1 }
      : undefined,
    notes: missing ? ['Install the package, or correct the path.'] : [],
  });
}
