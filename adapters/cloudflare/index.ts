export { Binding } from '../../src/api/invocation.ts';
export type { App } from '../../src/wrap/apps.ts';
export { type RawEvent, rawEvent } from '../../src/wrap/raw-event.ts';
export { wrap } from './wrap.ts';
