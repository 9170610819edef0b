import type { IncomingMessage, Server } from 'node:http';
import { clientOf } from './client.ts';
import type { Host } from './host.ts';
import { captureListening } from './listening.ts';
import { socketPair } from './memory-socket.ts';
import { bodyOf, endToEnd, headersOf, targetOf } from './messages.ts';

const MAX_RESPONSE_HEADERS = 2 ** 20;

/** Node's own client talks to the app's own server, so the request and the response are the real things. */
export const host: Host = {
  capture: captureListening,
  fetchArguments: ({ event, context }) => [{ event, context }],

  serve(given) {
    const http = process.getBuiltinModule('node:http');
    // The platform has ended TLS, so an HTTPS server is given the requests and not the connection.
    const relay = (...exchange: unknown[]) => (given as Server).emit('request', ...exchange);
    const server = given instanceof http.Server ? given : http.createServer(relay);

    return (call, request, done) =>
      new Promise((resolve, reject) => {
        const [near, far] = socketPair(clientOf(call, request));
        const body = bodyOf(request);
        done.addEventListener('abort', () => near.destroy());
        const sent = http.request({
          createConnection: () => near,
          method: request.method,
          path: targetOf(request),
          headers: headersOf(call, request, body.length),
          maxHeaderSize: MAX_RESPONSE_HEADERS,
        });
        sent.on('error', reject).on('response', (response) =>
          resolve({
            status: response.statusCode as number,
            headers: endToEnd(Object.entries(response.headers)),
            cookies: response.headers['set-cookie'],
            body: chunksOf(response, done),
          }),
        );
        server.emit('connection', far);
        sent.end(body);
      });
  },
};

/** A client that has gone away is no failure of the app. */
async function* chunksOf(response: IncomingMessage, done: AbortSignal): AsyncIterable<Uint8Array> {
  try {
    yield* response;
  } catch (error) {
    if (!done.aborted) throw error;
  }
}
