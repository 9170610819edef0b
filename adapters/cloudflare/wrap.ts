import type { App } from '../../src/wrap/apps.ts';
import { wrapApp } from '../../src/wrap/wrapped.ts';
import { onFetch } from './handlers.ts';
import { host } from './host.ts';
import { supervisor } from './supervisor.ts';

interface Worker {
  fetch(request: Request, env: unknown, context: { waitUntil(work: Promise<unknown>): void }): Promise<Response>;
}

/**
 * Makes a Worker of an existing app. It needs the flag `nodejs_compat`, and a compatibility date from 2026-03-17.
 *
 * @example
 * ```ts
 * export default wrap(app);
 * ```
 */
export function wrap(app: App): Worker {
  const answer = wrapApp(app, host, supervisor);
  return { fetch: (request, _, context) => onFetch(answer, request, context) };
}
