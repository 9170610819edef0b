import type { HttpFunction, HttpResponse } from '../web/http.ts';
import { problem } from '../web/responses.ts';
import type { Responder } from './host.ts';
import { withCall } from './raw-event.ts';

/** An app as the function that an adapter takes. `ready` gives the app, and is asked on each request. */
export function appFunction(ready: () => Responder | Promise<Responder>): HttpFunction {
  return async (call, request, send) => {
    const respond = await ready();
    const done = new AbortController();
    call.disconnected?.().addEventListener('abort', () => done.abort());

    return withCall(call, async () => {
      let response: HttpResponse;
      try {
        response = await respond(call, request, done.signal);
      } catch (error) {
        if (!done.signal.aborted)
          console.error('%s %s failed in invocation %s:', request.method, request.path, call.id, error);
        response = problem(500);
      }
      if (request.method === 'HEAD' || [204, 205, 304].includes(response.status)) {
        (response.body as Partial<ReadableStream> | undefined)?.cancel?.().catch(() => undefined);
        response.body = undefined;
      }
      try {
        return await send(response);
      } finally {
        done.abort();
        // Lambda freezes on return, and the app's listeners for 'finish' and 'close' have yet to run.
        await new Promise((resolve) => setImmediate(resolve));
      }
    });
  };
}
