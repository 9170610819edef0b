import path from 'node:path';
import { pipeline } from 'node:stream';
import { busEvent, kinesisEvent, s3Event, snsEvent, sqsEvent } from '../../support/lambda-events.ts';
import { GATEWAYS } from './lambda-gateways.ts';
import { startFunction } from './lambda-runtime.ts';
import { listen } from './support.ts';

const EVENTS = { queue: sqsEvent, note: sqsEvent, topic: snsEvent, stream: kinesisEvent, event: busEvent };

export async function startLambda(project, env, output, { gateway, runtime }) {
  const functions = new Map();
  async function invoke(name, ...args) {
    const folder = path.join(project.root, '.thaw/lambda', name);
    if (!functions.has(name)) functions.set(name, startFunction(folder, { ...env, ...runtime }, output));
    return (await functions.get(name)).invoke(...args);
  }

  const front = await listen(async (request, bytes, response) => {
    const event = GATEWAYS[gateway].event(request, bytes);
    const result = await invoke('http', event, request.headers.traceparent?.split('-')[1]).catch((error) => ({
      statusCode: 502,
      body: error.message,
    }));
    response.writeHead(result.statusCode, GATEWAYS[gateway].headers(result).flat());
    // A browser may have gone on to another page by now.
    if (response.destroyed) result.stream?.resume();
    else if (result.stream) pipeline(result.stream, response, () => undefined);
    else response.end(Buffer.from(result.body, result.isBase64Encoded ? 'base64' : 'utf8'));
  });

  return {
    url: front.url,
    call: invoke,
    tick: () => invoke('schedule', { source: 'aws.scheduler' }),
    store: (object) => invoke('object', s3Event(object)),
    async deliver(name, messages) {
      const ids = messages.map(({ id }) => id);
      const result = await invoke(name, EVENTS[name](messages)).catch((error) => error);
      if (result instanceof Error) return [];
      const failed = result?.batchItemFailures.map(({ itemIdentifier }) => itemIdentifier) ?? [];
      // A stream goes back to the first record that is reported.
      if (name === 'stream' && failed.length > 0) return ids.slice(0, Math.min(...failed.map((id) => ids.indexOf(id))));
      return ids.filter((id) => !failed.includes(id));
    },
    giveNotice: async () => (await functions.get('http')).giveNotice(),
    async stop() {
      for (const started of functions.values()) await (await started).stop();
      front.close();
    },
  };
}
