export { BuildError, type Diagnostic } from '../compiler/diagnostics.ts';
export type { Snapshot } from '../snapshot/snapshot.ts';
export { type BuildResult, build } from './build.ts';
export type { BuildOptions } from './project.ts';
