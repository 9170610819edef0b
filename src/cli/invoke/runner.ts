import { localContext } from '../../../adapters/lambda/local.ts';
import type { Tracer } from '../../runtime/trace.ts';
import { analyzeStartFailure } from './analyzers.ts';
import type { Job, Report, Step } from './protocol.ts';
import { mapStackTraces } from './stack-traces.ts';

// The fresh process of `thaw invoke`. It loads as little as it can, so as not to warm Node up for the artifact.

const nodeReady = performance.now();
const steps: Step[] = [];

let analysis: string | undefined;

const tracer: Tracer = {
  begin(kind, name) {
    const began = performance.now();
    return () => steps.push({ kind, name, began, ended: performance.now() });
  },
  fail(error) {
    analysis ??= analyzeStartFailure(error);
  },
};

process.once('message', async ({ folder, adapter, name, kind, event, arguments: given }: Job) => {
  const local = await import(adapter);
  Object.assign(globalThis, local.globals, {
    [Symbol.for('thaw.tracer')]: tracer,
    [Symbol.for('thaw.arguments')]: given.properties.length > 0 ? [given] : [],
  });
  mapStackTraces();
  const entry = process.getBuiltinModule('node:url').pathToFileURL(`${folder}/index.js`).href;
  const context = localContext(name, `local-${process.pid}`);
  const began = performance.now();
  const finish = (outcome: Report['outcome'], ended = performance.now()) =>
    send({ outcome, analysis, timings: { nodeReady, began, ended, steps } });
  const fail = (error: unknown, ended = performance.now()) =>
    finish({ error: process.getBuiltinModule('node:util').inspect(error) }, ended);

  process.once('uncaughtException', (error) => fail(error));
  process.once('beforeExit', () => finish({ error: `${name} is waiting for a promise that nothing can settle.` }));
  try {
    const loaded = tracer.begin('load', 'index.js');
    const handler = local.handlerOf(await import(entry), { name, kind });
    loaded();
    finish({ json: JSON.stringify(await handler(event, context)) ?? 'null' });
  } catch (error) {
    fail(error);
  }
});

/** Open timers and sockets do not keep the process alive. A function that waits for Lambda's notice gets it first. */
function send(report: Report): void {
  const flush = () =>
    Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  flush().then(() => process.send?.(report, () => process.emit('SIGTERM', 'SIGTERM') || process.exit()));
}
