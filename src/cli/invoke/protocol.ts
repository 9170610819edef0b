import type { Source } from '../../config/sources.ts';
import type { FunctionDefinition } from '../../snapshot/snapshot.ts';

// What `thaw invoke` and the process that it starts say to each other.

export interface Job {
  /** The artifact's folder. */
  folder: string;
  /** The URL of the adapter's `local.js`. */
  adapter: string;
  name: string;
  kind: FunctionDefinition['kind'];
  event: unknown;
  arguments: Source;
}

export interface Report {
  outcome: { json: string } | { error: string };
  timings?: Timings;
  /** What a built-in analyzer made of a bean's failure. */
  analysis?: string;
}

/** In milliseconds since the process began. */
export interface Timings {
  nodeReady: number;
  began: number;
  ended: number;
  steps: Step[];
}

export interface Step {
  kind: 'load' | 'start';
  name: string;
  began: number;
  ended: number;
}
