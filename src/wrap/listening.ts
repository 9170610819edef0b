import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Server } from 'node:http';

type OnListen = (server: Server) => void;

let starting: AsyncLocalStorage<OnListen> | undefined;

/** Only what `start` sets off is caught: the platform's worker may have servers of its own in this process. */
export function captureListening<T>(start: () => T, onListen: OnListen): T {
  starting ??= intercept();
  return starting.run(onListen, start);
}

function intercept(): AsyncLocalStorage<OnListen> {
  const storage = new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<OnListen>();
  const { prototype } = process.getBuiltinModule('node:net').Server;
  const { listen } = prototype;
  prototype.listen = function (this: Server, ...args: unknown[]) {
    const onListen = storage.getStore();
    if (!onListen || this.listenerCount('request') === 0) return Reflect.apply(listen, this, args);
    pretendToListen(this, args);
    // After the app's own callback, which may still add routes.
    this.once('listening', () => onListen(this));
    return this;
  };
  return storage;
}

function pretendToListen(server: Server, args: unknown[]): void {
  const port = Number(Object(args[0]).port ?? args[0]) || 80;
  const setListening = (value: boolean) => Object.defineProperty(server, 'listening', { value, configurable: true });
  const callback = args.at(-1);
  if (typeof callback === 'function') server.once('listening', callback as () => void);
  setListening(true);
  server.address = () => ({ address: '127.0.0.1', family: 'IPv4', port });
  server.close = (closed) => {
    if (closed) server.once('close', closed);
    process.nextTick(() => server.emit('close'));
    return setListening(false);
  };
  process.nextTick(() => server.emit('listening'));
}
