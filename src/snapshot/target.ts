import type { Snapshot } from './snapshot.ts';

/** A platform, as the build sees it. Each `adapters/<name>/target.ts` exports one as `target`. */
export interface Target {
  name: string;
  /** The major version of Node that it runs, unless `thaw.runtime.node` says otherwise. */
  node: number;
  artifacts(snapshot: Snapshot): ArtifactPlan[];
}

/** One self-contained folder to deploy. */
export interface ArtifactPlan {
  /** Relative to `.thaw/<target>/`. */
  folder: string;
  /** The names of the functions that it serves. */
  functions: string[];
  /**
   * The source of its `index.js`. It can import `thaw:function/<name>`, whose default export is that
   * function free of any platform, and Thaw's own modules as `thaw:lib/<path>`. If the app `closes`,
   * `thaw:application` exports a `close` to call when the platform gives notice.
   */
  entry(app: { closes: boolean }): string;
  /** Further files, by name. */
  files: Record<string, string>;
}
