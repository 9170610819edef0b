import { parentPort, workerData } from 'node:worker_threads';
import { build } from '../build/build.ts';
import { BuildError, type Diagnostic } from '../compiler/diagnostics.ts';

/** There is no `outdir` if the build failed. */
export interface BuildReport {
  outdir?: string;
  diagnostics: readonly Diagnostic[];
}

const report = await build(workerData).then(
  ({ outdir, warnings }): BuildReport => ({ outdir, diagnostics: warnings }),
  (error: unknown): BuildReport => {
    if (error instanceof BuildError) return { diagnostics: error.diagnostics };
    throw error;
  },
);
parentPort?.postMessage(report);
