/** Told when a step of a cold start begins. It returns what to call when the step ends. */
export type Tracer = (step: 'load' | 'start', name: string) => () => void;

/** Whoever wants timings installs a tracer before the artifact loads. In production there is none. */
export const trace = (globalThis as Record<symbol, Tracer | undefined>)[Symbol.for('thaw.tracer')];
