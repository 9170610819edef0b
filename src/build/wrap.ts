import { statSync } from 'node:fs';
import path from 'node:path';
import { Diagnostics } from '../compiler/diagnostics.ts';
import type { ProjectPaths } from '../compiler/project-paths.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';
import { hasExistingApp, type Project, type Target } from '../snapshot/target.ts';

/** Frameworks that workerd cannot run, and why. */
const BEYOND_WORKERD = {
  fastify: 'it compiles its routes and schemas with `new Function` once it has started, which Workers forbid',
};

/** The portable name of the file to wrap. */
export function wrappedFile(paths: ProjectPaths, given: unknown): string {
  const file = path.resolve(paths.root, String(given));
  const problem = !statSync(file, { throwIfNoEntry: false })?.isFile()
    ? 'is not a file'
    : !/(?<!\.d)\.[cm]?[jt]sx?$/.test(file) && 'is neither JavaScript nor TypeScript';
  if (!problem) return paths.portable(file);
  return new Diagnostics().fail(
    'invalid-wrap',
    undefined,
    `'${given}' ${problem}, so it cannot be wrapped.`,
    "Give the file that exports the app or calls listen(), from the project's folder and with its extension.",
  );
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
  for (const [name, reason] of Object.entries(BEYOND_WORKERD)) {
    if (!bundled.some((file) => file.replaceAll('\\', '/').includes(`/node_modules/${name}/`))) continue;
    diagnostics.error(
      'unsupported-app',
      undefined,
      `The target ${target.name} cannot run an app that uses ${name}: ${reason}.`,
      'Build it for lambda, azure or node.',
    );
  }
}
