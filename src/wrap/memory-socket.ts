import type { Socket } from 'node:net';
import type { Client } from './client.ts';

/** The other end of a connection that never leaves the process. */
export interface Peer {
  /** Gives `false` to ask the writer to wait. */
  receive(data: string | Uint8Array, encoding: BufferEncoding | undefined, done: (() => void) | undefined): boolean;
  /** The socket has been destroyed. */
  closed(error: Error | null): void;
}

export type MemorySocket = new (client: Client, peer: Peer) => Socket;

/** To an app, an instance is a `net.Socket` from `client`. A function, so that importing this loads no built-in. */
export function memorySocket(): MemorySocket {
  const Base = process.getBuiltinModule('node:net').Socket;

  class InMemory extends Base {
    readonly client: Client;
    readonly #peer: Peer;
    readonly encrypted: true | undefined;

    constructor(client: Client, peer: Peer) {
      super();
      this.client = client;
      this.#peer = peer;
      this.encrypted = client.isSecure || undefined;
    }

    override address() {
      return { address: this.localAddress as string, family: 'IPv4', port: this.localPort as number };
    }

    override write(data: string | Uint8Array, encoding?: unknown, done: unknown = encoding): boolean {
      if (this.timeout) this.setTimeout(this.timeout);
      return this.#peer.receive(
        data,
        typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined,
        typeof done === 'function' ? (done as () => void) : undefined,
      );
    }

    override _final(done: () => void): void {
      done();
      this.destroy();
    }

    override _destroy(error: Error | null, done: (error: Error | null) => void): void {
      this.#peer.closed(error);
      // The peer reports it. An 'error' event with no listener would end the process.
      super._destroy(null, () => done(null));
    }
  }

  const facts: Record<string, (client: Client) => unknown> = {
    remoteAddress: ({ address }) => address,
    remoteFamily: ({ address }) => (address.includes(':') ? 'IPv6' : 'IPv4'),
    // Not every platform tells the client's port.
    remotePort: () => 0,
    localAddress: () => '127.0.0.1',
    localFamily: () => 'IPv4',
    localPort: ({ isSecure }) => (isSecure ? 443 : 80),
    pending: () => false,
  };
  for (const [name, read] of Object.entries(facts)) {
    Object.defineProperty(InMemory.prototype, name, {
      get(this: InMemory) {
        return read(this.client);
      },
    });
  }
  return InMemory;
}
