import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { discover } from '../../build/freshness.ts';

/** Package managers rewrite one of these on each install. */
const INSTALLS = ['.package-lock.json', '.modules.yaml', '.yarn-state.yml', '.yarn-integrity'];

type Version = number | string | undefined;

/** Compares files' times. Unlike the system's notices, that works on mounted volumes and with any editor's way of saving. */
export class Watcher {
  readonly #root: string;
  #versions: Map<string, Version> | undefined;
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
      this.#versions?.set(file, typeof version === 'number' && version > this.#checkedAt ? 0 : version);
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

/** A folder's time changes with every hidden file that an editor or a build writes, so its listing stands for it. */
function versionOf(file: string): Version {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isDirectory()
      ? readdirSync(file)
          .filter((name) => !/^(\.|node_modules$)/.test(name))
          .join('/')
      : stats?.ctimeMs;
  } catch {
    return undefined;
  }
}
