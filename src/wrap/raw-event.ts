import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Call } from '../runtime/call.ts';

/** What the platform passed for one request. */
export interface RawEvent<Event = unknown, Context = unknown> {
  event: Event;
  context: Context;
}

let calls: AsyncLocalStorage<Call> | undefined;

export function withCall<T>(call: Call, run: () => T): T {
  calls ??= new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<Call>();
  return calls.run(call, run);
}

/**
 * The platform's own event and context, for the request that a wrapped or mounted app is answering.
 * It is `undefined` anywhere else, such as on a plain server.
 *
 * @example
 * ```ts
 * app.get('/me', (req, res) => res.json(rawEvent<APIGatewayProxyEvent>()?.event.requestContext.authorizer));
 * ```
 */
export function rawEvent<Event = unknown, Context = unknown>(): RawEvent<Event, Context> | undefined {
  const call = calls?.getStore();
  return call && { event: call.event as Event, context: call.context as Context };
}
