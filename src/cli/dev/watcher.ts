import { statSync } from 'node:fs';
import path from 'node:path';
import { discover } from '../../build/freshness.ts';

/** Package managers rewrite one of these on each install. */
const INSTALLS = ['.package-lock.json', '.modules.yaml', '.yarn-state.yml', '.yarn-integrity'];

/** Compares files' times. Unlike the system's notices, that works on mounted volumes and with any editor's way of saving. */
export class Watcher {
  readonly #root: string;
  #versions: Map<string, number | undefined> | undefined;
  #checkedAt = 0;

  constructor(root: string) {
    this.#root = root;
  }

  /** Also watches the files that a build has read, wherever they are, apart from installed packages. */
  follow(inputs: string[]): void {
    const own = inputs.filter((file) => !file.split(path.sep).includes('node_modules'));
    for (const file of own.filter((input) => !this.#versions?.has(input))) {
      const version = versionOf(file);
      // One that changed after the build began may have been read too early.
      this.#versions?.set(file, (version ?? 0) > this.#checkedAt ? 0 : version);
    }
  }

  /** Since the last call. The first says yes. */
  hasChanged(): boolean {
    const last = this.#versions;
    this.#checkedAt = Date.now() + 1;
    const files = new Set([...(last?.keys() ?? []), ...this.#discovered()]);
    this.#versions = new Map([...files].map((file) => [file, versionOf(file)]));
    return !last || [...this.#versions].some(([file, version]) => version !== last.get(file));
  }

  #discovered(): string[] {
    const fixed = ['.env', ...INSTALLS.map((name) => `node_modules/${name}`)].map((name) =>
      path.join(this.#root, name),
    );
    // Under src, JSON too: a build that failed for want of such a file has not listed it.
    return [...fixed, ...listed(this.#root), ...listed(path.join(this.#root, 'src'), /\.json$/)];
  }
}

/** A folder may be absent, or vanish while it is read. The next look finds the rest. */
function listed(folder: string, pattern?: RegExp): string[] {
  try {
    return discover(folder, pattern);
  } catch {
    return [];
  }
}

/** A folder's time changes with whatever is written into it, so only that it exists counts. */
function versionOf(file: string): number | undefined {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isDirectory() ? 1 : stats?.ctimeMs;
  } catch {
    return undefined;
  }
}
