import type { AddressInfo } from 'node:net';
import type { HttpFunction } from '../../src/web/http.ts';
import { type BodyLimit, httpServer } from './server.ts';
import { Work } from './work.ts';

interface App {
  http?: HttpFunction;
  limit: BodyLimit;
  /** Starts the schedules, and gives what stops them. */
  schedule?(work: Work): () => void;
  close?(): Promise<void>;
}

/** Serves on `PORT` until it is told to stop. Then it finishes what is running, and destroys the beans. */
export function serve({ http, limit, schedule, close }: App): void {
  const work = new Work();
  const server = httpServer(http, work, limit);
  // `thaw dev` holds the public port itself.
  const listenLocally = Reflect.get(globalThis, Symbol.for('thaw.listen'));
  if (listenLocally) listenLocally(server);
  else
    server.listen(Number(process.env.PORT || 3000), process.env.HOST || undefined, () => {
      console.log(`Listening on port ${(server.address() as AddressInfo).port}`);
    });
  const stopSchedules = schedule?.(work);

  async function stop(): Promise<void> {
    stopSchedules?.();
    const closed = new Promise((resolve) => server.close(resolve));
    await work.finished();
    // An answer may still be on its way out. A connection that is kept alive after it would never end.
    setInterval(() => server.closeIdleConnections(), 20);
    await closed;
    await work.finished();
    await close?.();
    process.exit();
  }
  process.once('SIGTERM', stop).once('SIGINT', stop);
}
