import path from 'node:path';
import { type BuildFailure, build, type Message } from 'esbuild';
import type { Diagnostics } from '../diagnostics.ts';
import type { ProjectPaths } from '../project-paths.ts';
import type { Sources } from '../sources.ts';
import type { GeneratedModule } from './module-writer.ts';
import { portableOutputs } from './outputs.ts';
import { cheapBuiltins, generatedModules, scannedSources, VIRTUAL } from './plugins.ts';

export const ENTRY = 'thaw:entry';

export interface Bundle {
  /** By name. All are in one folder, so `__dirname` is the artifact's root in every chunk. */
  files: Map<string, string>;
  /** The files that it was made from. */
  inputs: string[];
}

export interface BundleOptions {
  modules: ReadonlyMap<string, GeneratedModule>;
  sources: Sources;
  paths: ProjectPaths;
  /** Where it will be written. Source maps point from there to the project. */
  outdir: string;
}

/** Bundles {@link ENTRY}, with a chunk for each set of lazy imports that reach the same code. */
export async function bundle(options: BundleOptions, diagnostics: Diagnostics): Promise<Bundle> {
  const { modules, sources, paths, outdir } = options;
  try {
    const result = await build({
      absWorkingDir: paths.root,
      entryPoints: { index: ENTRY },
      outdir,
      write: false,
      metafile: true,
      logLevel: 'silent',
      bundle: true,
      splitting: true,
      chunkNames: 'chunk-[hash]',
      format: 'esm',
      platform: 'node',
      target: 'node20.19',
      minify: true,
      keepNames: true,
      sourcemap: 'external',
      define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' },
      // Leaves out `verbatimModuleSyntax`, under which naming a bean's class as a type would load its module.
      tsconfigRaw: { compilerOptions: sources.compilerOptions },
      plugins: [
        generatedModules(modules, paths),
        scannedSources(sources, modules.values(), paths),
        cheapBuiltins(paths),
      ],
    });
    for (const warning of result.warnings) report('warning', warning, paths, diagnostics);
    const inputs = Object.keys(result.metafile.inputs).filter((name) => !VIRTUAL.test(name));
    return { files: portableOutputs(result, options), inputs: inputs.map((name) => path.resolve(paths.root, name)) };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    for (const message of errors) report('error', message, paths, diagnostics);
    return { files: new Map(), inputs: [] };
  }
}

function report(
  severity: 'error' | 'warning',
  { text, location }: Message,
  paths: ProjectPaths,
  diagnostics: Diagnostics,
): void {
  const missing = text.startsWith('Could not resolve');
  diagnostics.add({
    severity,
    code: missing ? 'missing-module' : 'bundle',
    message: `${text}.`,
    location: location
      ? { file: paths.portable(location.file), line: location.line, column: location.column + 1 }
      : undefined,
    notes: missing ? ['Install the package, or correct the path.'] : [],
  });
}
