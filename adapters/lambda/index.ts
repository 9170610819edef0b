export type { Context } from 'aws-lambda';
export type { App } from '../../src/wrap/apps.ts';
export { type RawEvent, rawEvent } from '../../src/wrap/raw-event.ts';
export { type WrapOptions, wrap } from './wrap.ts';
