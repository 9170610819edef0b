import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { type Diagnostic, Diagnostics } from '../compiler/diagnostics.ts';
import { ProjectPaths } from '../compiler/project-paths.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';
import { Freshness } from './freshness.ts';
import { replaceFolder } from './replace-folder.ts';
import { DEFAULT_TARGET, loadTarget } from './targets.ts';

export interface BuildOptions {
  /** The project's folder. The default is the current one. */
  project?: string;
  /** The platform to build for. The default is `lambda`. */
  target?: string;
}

export interface BuildResult {
  /** The absolute path of `.thaw/<target>`. */
  outdir: string;
  snapshot: Snapshot;
  warnings: Diagnostic[];
}

/**
 * Builds a project into `.thaw/<target>`. If anything is wrong it throws a `BuildError`, and leaves the last
 * good build as it was.
 *
 * @example
 * ```ts
 * const { snapshot } = await build({ project: 'services/orders' });
 * console.log(snapshot.functions.map(({ name }) => name));
 * ```
 */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  return run(prepare(options));
}

/** Builds only if something that the last build read, or wrote, has changed. */
export async function buildIfStale(options: BuildOptions): Promise<BuildResult & { built: boolean }> {
  const job = prepare(options);
  if (!job.freshness.isFresh()) return { ...(await run(job)), built: true };
  const snapshot = JSON.parse(readFileSync(path.join(job.outdir, 'snapshot.json'), 'utf8'));
  return { outdir: job.outdir, snapshot, warnings: [], built: false };
}

interface Job {
  paths: ProjectPaths;
  target: string;
  outdir: string;
  freshness: Freshness;
}

function prepare({ project = '.', target = DEFAULT_TARGET }: BuildOptions): Job {
  if (!statSync(project, { throwIfNoEntry: false })?.isDirectory()) {
    new Diagnostics().fail(
      'no-project',
      undefined,
      `'${project}' is not a folder.`,
      "Give the folder that holds the app's src.",
    );
  }
  const paths = new ProjectPaths(project);
  const outdir = path.join(paths.root, '.thaw', target);
  return { paths, target, outdir, freshness: new Freshness(paths.root, outdir, { target }) };
}

async function run({ paths, outdir, freshness, ...job }: Job): Promise<BuildResult> {
  // Loaded here, so that a command that finds the build fresh does not wait for TypeScript and esbuild.
  const [target, { scan }, { resolve }, { emit }] = await Promise.all([
    loadTarget(job.target),
    import('../compiler/scan/index.ts'),
    import('../compiler/resolve/index.ts'),
    import('../compiler/emit/index.ts'),
  ]);
  const diagnostics = new Diagnostics();
  const { classes, sources } = scan(paths, diagnostics);
  const snapshot = resolve(classes, diagnostics);
  diagnostics.throwIfFailed();
  const { files, inputs } = await emit(snapshot, { target, sources, paths, outdir }, diagnostics);
  diagnostics.throwIfFailed();

  replaceFolder(outdir, files);
  freshness.record(
    [...sources.inputs, ...inputs],
    [...files.keys()].map((name) => path.join(outdir, name)),
  );
  return { outdir, snapshot, warnings: diagnostics.all };
}
