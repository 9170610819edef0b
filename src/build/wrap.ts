import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { Diagnostics } from '../compiler/diagnostics.ts';
import type { ProjectPaths } from '../compiler/project-paths.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';
import { hasExistingApp, type Project, type Target } from '../snapshot/target.ts';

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
  if (!bundled.some((file) => /[\\/]node_modules[\\/]fastify[\\/]/.test(file))) return;
  diagnostics.error(
    'unsupported-app',
    undefined,
    `The target ${target.name} cannot run an app that uses fastify, which calls \`new Function\` after start-up.`,
    'Build it for lambda, azure or node.',
  );
}
