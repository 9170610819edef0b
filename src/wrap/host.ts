import type { Server } from 'node:http';
import type { Call } from '../runtime/call.ts';
import type { HttpRequest, HttpResponse } from '../web/http.ts';

/** An app that is ready for requests. `done` aborts once the answer has been sent, or no one waits for it. */
export type Responder = (call: Call, request: HttpRequest, done: AbortSignal) => Promise<HttpResponse>;

/** What differs between Node and an engine that imitates it. */
export interface Host {
  /** Runs an app's start-up. A server that it tells to listen opens no port, and goes to `onListen`. */
  capture<T>(start: () => T, onListen: (server: Server) => void): T;
  serve(server: Server): Responder;
  /** What a fetch handler takes after its request. */
  fetchArguments(call: Call): unknown[];
}
