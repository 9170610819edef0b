import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { Diagnostics } from '../diagnostics.ts';
import { THAW_ROOT } from '../project-paths.ts';
import { decodeText } from '../text.ts';

export interface Package {
  /** Empty for the app itself. */
  name: string;
  root: string;
  manifest: Manifest;
}

export interface Manifest {
  name?: string;
  type?: string;
  thaw?: { factories?: unknown };
  dependencies?: object;
  optionalDependencies?: object;
  peerDependencies?: object;
  os?: string[];
  cpu?: string[];
  libc?: string[];
}

/** The app, its dependencies and theirs, nearest first, and then Thaw. Development dependencies are no part of it. */
export function installedPackages(root: string, diagnostics: Diagnostics): Package[] {
  const packages = new Map([[root, { name: '', root, manifest: readManifest(root, 'package.json', diagnostics) }]]);
  const names = new Set(['thaw']);
  for (const { root: from, manifest } of packages.values()) {
    for (const name of Object.keys({
      ...manifest.dependencies,
      ...manifest.optionalDependencies,
      ...manifest.peerDependencies,
    })) {
      const found = findPackage(name, from);
      if (!found || packages.has(found) || name === 'thaw') continue;
      const installed = readManifest(found, `node_modules/${name}/package.json`, diagnostics);
      // Of two versions of one package the nearer speaks for both, but the dependencies of both count.
      packages.set(found, {
        name: names.has(name) ? `${name}@${packages.size}` : name,
        root: found,
        manifest: installed,
      });
      names.add(name);
    }
  }
  const distinct = [...packages.values()].filter(({ name }) => name === '' || names.has(name));
  return [...distinct, { name: 'thaw', root: THAW_ROOT, manifest: readManifest(THAW_ROOT, 'thaw', diagnostics) }];
}

/** Looks for a package as Node does, so npm's, pnpm's and workspaces' layouts all work. The name may end in `*`. */
export function findPackage(name: string, from: string): string | undefined {
  for (let folder = from; ; folder = path.dirname(folder)) {
    const wanted = path.join(folder, 'node_modules', name);
    const parent = path.dirname(wanted);
    const siblings =
      name.endsWith('*') && existsSync(parent) ? readdirSync(parent).map((entry) => path.join(parent, entry)) : [];
    const found = [wanted, ...siblings.filter((sibling) => sibling.startsWith(wanted.slice(0, -1)))].find(existsSync);
    if (found) return realpathSync(found);
    if (folder === path.dirname(folder)) return undefined;
  }
}

export function readManifest(root: string, label: string, diagnostics: Diagnostics): Manifest {
  const file = path.join(root, 'package.json');
  try {
    return existsSync(file) ? (JSON.parse(decodeText(readFileSync(file)) ?? '') ?? {}) : {};
  } catch (error) {
    const location = { file: label, line: 1, column: 1 };
    return diagnostics.fail(
      'invalid-package',
      location,
      `This is not JSON: ${(error as Error).message}.`,
      'Correct the file.',
    );
  }
}
