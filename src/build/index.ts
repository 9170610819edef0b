export { BuildError, type Diagnostic } from '../compiler/diagnostics.ts';
export type { Snapshot } from '../snapshot/snapshot.ts';
export { type BuildOptions, type BuildResult, build } from './build.ts';
