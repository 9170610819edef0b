import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

type Maker<Argument, Made> = (argument: Argument) => Made;

/** How to make the requests and responses that `server` expects. */
export function makersFor(server: Server): [Maker<Socket, IncomingMessage>, Maker<IncomingMessage, ServerResponse>] {
  const http = process.getBuiltinModule('node:http');
  const [listener, ...others] = server.listeners('request');
  const { request, response } = Object(others.length === 0 && listener);
  return [makerOf(server, http.IncomingMessage, request), makerOf(server, http.ServerResponse, response)];
}

/**
 * Express first gives each message a `prototype` of its own, after which V8 looks every property up afresh. A message
 * that is born with that prototype is spared the change.
 */
function makerOf<Argument, Made extends object>(
  server: Server,
  Base: new (argument: Argument) => Made,
  prototype: unknown,
): Maker<Argument, Made> {
  // A server may have been made with a subclass, which it keeps under a symbol.
  const values = Object.getOwnPropertySymbols(server).map((key) => Reflect.get(server, key));
  const Own: typeof Base | undefined = values.find((value) => value?.prototype instanceof Base);
  if (Own || !(prototype instanceof Base)) return (argument) => new (Own ?? Base)(argument);

  function Born(this: Made, argument: Argument): void {
    Reflect.apply(Base, this, [argument]);
  }
  Born.prototype = prototype;
  // V8 makes room in an object for what each constructor up this chain assigns.
  Object.setPrototypeOf(Born, Base);
  return (argument) => new (Born as unknown as typeof Base)(argument);
}
