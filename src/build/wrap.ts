import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { Diagnostics } from '../compiler/diagnostics.ts';
import type { ProjectPaths } from '../compiler/project-paths.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';
import { hasExistingApp, type Project, type Target } from '../snapshot/target.ts';

/** What workerd cannot run, known by one of its files. Workers allow `new Function` only while they start. */
const BEYOND_WORKERD = [
  {
    file: /\/node_modules\/fastify\//,
    what: 'an app that uses fastify, which compiles its routes with `new Function` after start-up',
    remedy: 'Build it for lambda, azure or node.',
  },
  {
    file: /\/node_modules\/express[^/]*\/lib\/middleware\/init\.js$/,
    onlyMounted: true,
    what: 'Express 4 under @Mount: it calls `new Function` as it loads, and a mounted app loads after start-up',
    remedy: 'Move to Express 5, or build the app by itself with --wrap.',
  },
];

/** The portable name of the file to wrap. */
export function wrappedFile(paths: ProjectPaths, given: unknown): string {
  const file = path.resolve(paths.root, String(given));
  const problem = problemOf(file);
  if (!problem) return paths.portable(file);
  return new Diagnostics().fail(
    'invalid-wrap',
    undefined,
    `'${given}' ${problem}, so it cannot be wrapped.`,
    "Give the file that exports the app or calls listen(), from the project's folder and with its extension.",
  );
}

function problemOf(file: string): string | undefined {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return 'is not a file';
  if (!/(?<!\.d)\.[cm]?[jt]sx?$/.test(file)) return 'is neither JavaScript nor TypeScript';
  const bytes = readFileSync(file, 'latin1');
  if (/^(\xff\xfe|\xfe\xff)/.test(bytes)) return 'is saved as UTF-16 and not as UTF-8';
  return bytes.trim() === '' ? 'is empty' : undefined;
}

/** A wrapped app has no class to be named after. Its name must suit a Worker. */
export function wrappedName(project: Project): string {
  const { name } = project.readJson('package.json');
  const words = typeof name === 'string' ? name.replace(/^@.*\//, '').match(/[a-z\d]+/gi) : undefined;
  return words?.join('-') ?? 'app';
}

/** Reports a framework among the `bundled` files that would fail only once it is deployed. */
export function checkEngine(snapshot: Snapshot, target: Target, bundled: string[], diagnostics: Diagnostics): void {
  if (target.engine !== 'workerd' || !hasExistingApp(snapshot)) return;
  const isMounted = snapshot.functions.some((found) => found.kind === 'http' && found.mounts);
  for (const { file, onlyMounted, what, remedy } of BEYOND_WORKERD) {
    if ((isMounted || !onlyMounted) && bundled.some((name) => file.test(name.replaceAll('\\', '/'))))
      diagnostics.error('unsupported-app', undefined, `The target ${target.name} cannot run ${what}.`, remedy);
  }
}
