import type { Writable } from 'node:stream';
import type { Limit } from './buffered.ts';
import type { HttpResponse } from './http.ts';

/**
 * Writes a body to a Node stream and ends it. If the body fails it throws, and leaves the stream open: destroying
 * Lambda's would end the process, where a throw marks the answer as broken.
 */
export async function writeBody(body: HttpResponse['body'], stream: Writable, limit?: Limit): Promise<void> {
  const chunks = typeof body === 'object' && !(body instanceof Uint8Array) ? body : [body ?? ''];
  let size = 0;
  for await (const chunk of chunks) {
    size += Buffer.byteLength(chunk);
    if (limit && size > limit.bytes) throw new RangeError(`The response is over ${limit.name}.`);
    if (stream.destroyed) return;
    if (!stream.write(chunk)) await drained(stream);
  }
  stream.end();
}

function drained(stream: Writable): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      stream.off('drain', done).off('close', done);
      resolve();
    };
    stream.on('drain', done).on('close', done);
  });
}
