import { localContext } from '../../../adapters/lambda/local.ts';
import type { Tracer } from '../../runtime/trace.ts';
import type { Job, Report, Step } from './protocol.ts';
import { mapStackTraces } from './stack-traces.ts';

// The fresh process of `thaw invoke`. It loads as little as it can, so as not to warm Node up for the artifact.

const nodeReady = performance.now();
const steps: Step[] = [];

const tracer: Tracer = (kind, name) => {
  const began = performance.now();
  return () => steps.push({ kind, name, began, ended: performance.now() });
};

process.once('message', async ({ folder, name, event }: Job) => {
  Object.assign(globalThis, { [Symbol.for('thaw.tracer')]: tracer });
  mapStackTraces();
  const entry = process.getBuiltinModule('node:url').pathToFileURL(`${folder}/index.js`).href;
  const context = localContext(name, `local-${process.pid}`);
  const began = performance.now();
  const finish = (outcome: Report['outcome'], ended = performance.now()) =>
    send({ outcome, timings: { nodeReady, began, ended, steps } });
  const fail = (error: unknown, ended = performance.now()) =>
    finish({ error: process.getBuiltinModule('node:util').inspect(error) }, ended);

  process.once('uncaughtException', (error) => fail(error));
  process.once('beforeExit', () => finish({ error: `${name} is waiting for a promise that nothing can settle.` }));
  try {
    const loaded = tracer('load', 'index.js');
    const { handler } = await import(entry);
    loaded();
    finish({ json: JSON.stringify(await handler(event, context)) ?? 'null' });
  } catch (error) {
    fail(error);
  }
});

/** Lambda freezes a function once it has answered, so open timers and sockets do not keep this one alive. */
function send(report: Report): void {
  const flushed = [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done)));
  Promise.all(flushed).then(() => process.send?.(report, () => process.exit()));
}
