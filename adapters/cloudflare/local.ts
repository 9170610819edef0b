import type { FunctionDefinition, MessageFunction } from '../../src/snapshot/snapshot.ts';
import { type LocalPlatform, localId, type Outcome, objectOf, requestOf } from '../node/local-platform.ts';
import { sendRequest } from '../node/local-request.ts';
import { type Miniflare, startWorkerd } from './local-workerd.ts';
import { camelCase, cronOf } from './target.ts';

// Runs the artifact in workerd for local runs. None of this reaches an artifact.

export const platform: LocalPlatform = async (run) => {
  const { definition, mapPositions } = run;
  const miniflare = startWorkerd(run, { 'local-entry.js': entryFor(definition), 'local-globals.js': globals() });
  const { port } = await miniflare.unsafeGetDirectURL();

  return {
    async invoke(input) {
      if (definition.kind === 'http' || 'request' in input)
        return { response: await sendRequest(port, requestOf(input)) };
      if ('source' in definition) return deliver(miniflare, definition, input.data);
      const event =
        definition.kind === 'schedule'
          ? { cron: cronOf(definition.cron), scheduledTime: Date.now(), ...Object(input.data) }
          : input.data;
      const call = { method: 'POST', path: '/', query: '', headers: {}, body: JSON.stringify(event) };
      const { status, body = '' } = await sendRequest(port, call);
      const text = Buffer.from(body).toString();
      return status === 200 ? { json: text } : { error: mapPositions(text) };
    },
    close: () => miniflare.dispose(),
  };
};

/** What the runner gives an artifact in its own process. A Worker's clock stands still, so steps are not timed. */
function globals(): string {
  const given = JSON.stringify(Reflect.get(globalThis, Symbol.for('thaw.arguments')));
  return `globalThis[Symbol.for('thaw.arguments')] = JSON.parse(${JSON.stringify(given)});
    globalThis[Symbol.for('thaw.tracer')] = { begin: () => () => {}, fail() {} };`;
}

/** A handler or a schedule is called from within the Worker, since an error loses its stack on the way out of one. */
function entryFor({ kind, name }: FunctionDefinition): string {
  const imports = `import './local-globals.js'; import App from './index.js'; export * from './index.js';`;
  if (kind !== 'handler' && kind !== 'schedule') return `${imports} export default App;`;
  return `${imports} export default class extends App {
    async fetch(request) {
      try {
        const result = await this[${JSON.stringify(kind === 'handler' ? camelCase(name) : 'scheduled')}](await request.json());
        return new Response(JSON.stringify(result) ?? 'null');
      } catch (error) {
        return new Response((await import('node:util')).inspect(error), { status: 500 });
      }
    }
  }`;
}

async function deliver(miniflare: Miniflare, definition: MessageFunction, data: unknown): Promise<Outcome> {
  const { queue, messages: recorded } = Object(data);
  const isRecorded = typeof queue === 'string' && Array.isArray(recorded);
  const given = isRecorded
    ? recorded
    : [{ body: definition.kind === 'object' ? notification(definition, data) : data }];
  const messages = given.map((message) => {
    const { id = localId(), timestamp = Date.now(), attempts = 1, body = null } = Object(message);
    return { id, timestamp: new Date(timestamp), attempts, body };
  });
  const worker = await miniflare.getWorker();
  const { outcome, retryBatch, retryMessages } = await worker.queue(definition.source, messages);
  const isWhole = outcome !== 'ok' || retryBatch.retry;
  const retried = isWhole ? messages.map(({ id }) => id) : retryMessages.map(({ msgId }) => msgId);
  return { json: JSON.stringify({ retried }), failed: retried.length > 0 };
}

/** https://developers.cloudflare.com/r2/buckets/event-notifications/#message-format */
function notification({ source }: MessageFunction, payload: unknown): unknown {
  if (Object(payload).object) return payload;
  const { key, bucket, isRemoved, size, etag } = objectOf(payload, source);
  const object = isRemoved ? { key } : { key, size, eTag: etag };
  const action = isRemoved ? 'DeleteObject' : 'PutObject';
  return { account: '0'.repeat(32), action, bucket, object, eventTime: new Date().toISOString() };
}
