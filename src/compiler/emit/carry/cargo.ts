import path from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import type { Packaging } from '../../../snapshot/snapshot.ts';
import type { Diagnostics } from '../../diagnostics.ts';
import type { ProjectPaths } from '../../project-paths.ts';

/** What one artifact carries beside its bundle: data files, and packages that cannot be bundled. */
export class Cargo {
  /** The file to copy, by its name in the artifact. */
  readonly files = new Map<string, string>();
  /** The folders whose listing it depends on. */
  readonly folders = new Set<string>();
  readonly settings: Packaging;
  readonly paths: ProjectPaths;
  readonly diagnostics: Diagnostics;

  constructor(settings: Packaging, paths: ProjectPaths, diagnostics: Diagnostics) {
    this.settings = settings;
    this.paths = paths;
    this.diagnostics = diagnostics;
  }

  /** Adds the files that match, under `destination`. A hidden one matches only a pattern that spells its dot. */
  add(folder: string, patterns: string[], destination: string, ignore: string[] = []): number {
    const names = globSync(patterns, { cwd: folder, ignore }).sort();
    for (const name of names) {
      this.files.set(path.posix.join(destination, name), path.join(folder, name));
      this.folders.add(path.dirname(path.join(folder, name)));
    }
    return names.length;
  }

  /** Adds `thaw.build.assets`, each file where it lies in the project. */
  addAssets(): void {
    const { assets = [] } = this.settings;
    const excluded = assets.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1));
    for (const pattern of assets.filter((found) => !found.startsWith('!'))) {
      const isOutside = path.isAbsolute(pattern) || pattern.split('/').includes('..');
      const packages = isDynamicPattern(pattern) && !pattern.includes('node_modules') ? ['**/node_modules'] : [];
      if (isOutside || this.add(this.paths.root, [pattern], '', [...excluded, ...packages]) === 0) {
        this.diagnostics.error(
          'missing-asset',
          undefined,
          `'${pattern}' in thaw.build.assets ${isOutside ? 'leads out of the project' : 'matches no file'}.`,
          "Write a path or a glob from the project's folder, with forward slashes.",
        );
      }
    }
  }
}
