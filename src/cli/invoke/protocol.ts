import type { Input, LocalRun, Outcome } from '../../../adapters/node/local-platform.ts';
import type { Source } from '../../config/sources.ts';

// What `thaw invoke` and the process that it starts say to each other.

export interface Job extends Omit<LocalRun, 'load' | 'mapPositions'> {
  /** The URL of the adapter's `local.js`. */
  adapter: string;
  /** Without one, the artifact is loaded and no function is called. */
  input?: Input;
  /** The beans that an eager start is narrowed to. */
  beans?: string[];
  repeat: number;
  arguments: Source;
}

/** Each invocation is announced, so that its time can be kept from outside, and then reported. */
export type Notice = { thaw: 'began' | 'done' } | ({ thaw: 'report' } & Report);

export interface Report {
  outcome: Outcome;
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
  /** How long each module of a probed build took to run. */
  modules?: [name: string, milliseconds: number][];
}

export interface Step {
  kind: 'load' | 'start';
  name: string;
  began: number;
  ended: number;
}
