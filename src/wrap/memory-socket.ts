import type { Socket } from 'node:net';
import type { Client } from './client.ts';

const SERVER = { address: '127.0.0.1', family: 'IPv4' };

/** The two ends of a connection that never leaves the process. To the app, its end is a `net.Socket` from `client`. */
export function socketPair({ address, isSecure }: Client): [near: Socket, far: Socket] {
  const net = process.getBuiltinModule('node:net');
  const [near, far] = [new net.Socket({ allowHalfOpen: true }), new net.Socket({ allowHalfOpen: true })];
  const port = isSecure ? 443 : 80;
  const sent = [pipe(near, far), pipe(far, near)] as const;
  const facts = {
    remoteAddress: address,
    remoteFamily: address.includes(':') ? 'IPv6' : 'IPv4',
    // Not every platform tells the client's port.
    remotePort: 0,
    localAddress: SERVER.address,
    localFamily: SERVER.family,
    localPort: port,
    encrypted: isSecure || undefined,
    pending: false,
    address: () => ({ ...SERVER, port }),
  };
  for (const [name, value] of Object.entries(facts))
    Object.defineProperty(far, name, { value, configurable: true, writable: true });
  Object.defineProperties(far, { bytesRead: { get: sent[0] }, bytesWritten: { get: sent[1] } });
  return [near, far];
}

/** Hands what is written to `from` to the reader of `to`, at that reader's pace. Gives a count of the bytes. */
function pipe(from: Socket, to: Socket): () => number {
  let resume: (() => void) | undefined;
  let bytes = 0;
  let hasEnded = false;

  function write(chunk: Buffer, done: () => void): void {
    bytes += chunk.length;
    if (from.timeout) from.setTimeout(from.timeout);
    // Not at once: Node's HTTP parser must not be entered from one of its own callbacks.
    process.nextTick(() => {
      if (hasEnded || to.destroyed || chunk.length === 0 || to.push(chunk)) done();
      else resume = done;
    });
  }
  function release(): void {
    const waiting = resume;
    resume = undefined;
    waiting?.();
  }
  function end(): void {
    if (!hasEnded) to.push(null);
    hasEnded = true;
  }

  from._write = (chunk, encoding, done) => write(toBuffer(chunk, encoding), done);
  from._writev = (all, done) => write(Buffer.concat(all.map(({ chunk, encoding }) => toBuffer(chunk, encoding))), done);
  from._final = (done) => {
    end();
    done();
  };
  from.once('close', end);
  to._read = release;
  to.once('close', release);
  return () => bytes;
}

/** A copy, as the writer may use its buffer again once the write is done. */
function toBuffer(chunk: string | Uint8Array, encoding: BufferEncoding): Buffer {
  return typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk);
}
