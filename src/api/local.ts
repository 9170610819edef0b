/**
 * Whether this is `thaw dev`, `thaw invoke`, `thaw bench`, a test's `boot()`, `serverless invoke local` or
 * serverless-offline. A starter asks before it falls back on something that must never be deployed.
 *
 * @example
 * ```ts
 * if (!settings.url && !isLocalRun()) throw new Error('Set search.url.');
 * ```
 */
export function isLocalRun(): boolean {
  return Symbol.for('thaw.arguments') in globalThis || [process.env.IS_LOCAL, process.env.IS_OFFLINE].includes('true');
}
