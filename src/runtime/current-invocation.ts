import type { Invocation } from '../api/invocation.ts';
import { type Call, cutoffOf } from './call.ts';
import { type InvocationScope, invocation } from './invocation-scope.ts';

const scope = () => invocation('Invocation');

/** One object for all beans. Each member looks up the invocation that is asking. */
export const currentInvocation: Invocation = {
  get id() {
    return scope().call.id;
  },
  get deadline() {
    const { deadline } = scope().call;
    return deadline === undefined ? undefined : new Date(deadline);
  },
  get signal() {
    const current = scope();
    current.signal ??= signalFor(current);
    return current.signal;
  },
  get traceId() {
    return traceIdOf(scope().call);
  },
  get coldStart() {
    return scope().coldStart;
  },
  get event() {
    return scope().call.event;
  },
  get context() {
    return scope().call.context;
  },
  waitUntil(work) {
    const { background, call } = scope();
    background.push(
      Promise.resolve(work).catch((error) => console.error('Background work failed in invocation %s:', call.id, error)),
    );
  },
};

export function traceIdOf({ trace }: Call): string | undefined {
  return trace && (/Root=([\w-]+)/.exec(trace)?.[1] ?? /^\w\w-(\w{32})-/.exec(trace)?.[1] ?? trace.slice(0, 128));
}

function signalFor({ call, disposals }: InvocationScope): AbortSignal {
  const controller = new AbortController();
  const cutoff = cutoffOf(call);
  if (Number.isFinite(cutoff)) {
    const timer = setTimeout(
      () => controller.abort(new DOMException('The invocation is out of time.', 'TimeoutError')),
      cutoff - Date.now(),
    );
    disposals.add('Invocation', { stop: () => clearTimeout(timer) }, ['stop']);
  }
  return call.disconnected ? AbortSignal.any([controller.signal, call.disconnected()]) : controller.signal;
}
