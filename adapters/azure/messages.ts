import type { InvocationContext } from '@azure/functions';
import type { MessageMetadata } from '../../src/api/triggers.ts';
import { type BatchFunction, throwIfUnfinished } from '../../src/runtime/batches.ts';
import type { Message } from '../../src/runtime/messages.ts';
import { callOf } from './call.ts';

// One export for each service. Each gives the messages of one invocation, in order.

type Metadata = Record<string, unknown>;
type Reader = (input: unknown, metadata: Metadata) => Read[];
type Read = ({ sent: string | Uint8Array } | { value: unknown }) & Partial<Omit<MessageMetadata, 'raw'>>;

/** The host acknowledges an invocation that returns, so any failure is thrown. */
export function messageHandler(run: BatchFunction, read: Reader, source: string, timeout: number | null) {
  return async (input: unknown, context: InvocationContext): Promise<void> => {
    const deliveries = read(input, context.triggerMetadata ?? {}).map(
      ({ id = context.invocationId, attempt, group, attributes = {}, ...body }) => {
        const message: Message = {
          ...body,
          metadata: {
            id,
            source,
            attempt,
            group,
            attributes,
            raw: { input, triggerMetadata: context.triggerMetadata },
          },
        };
        return { id, group: 'invocation', open: () => [message] };
      },
    );
    throwIfUnfinished(await run(callOf(input, context, timeout), deliveries));
  };
}

export const storageQueue: Reader = (input, { id, dequeueCount }) => [
  { ...bodyOf(input), id: text(id), attempt: Number(dequeueCount ?? 1) },
];

export const serviceBus: Reader = (input, { messageId, deliveryCount, sessionId, applicationProperties }) => [
  {
    ...bodyOf(input),
    id: text(messageId),
    attempt: Number(deliveryCount ?? 1),
    group: text(sessionId),
    attributes: texts(applicationProperties),
  },
];

export const blob: Reader = (_, { blobTrigger, properties }) => {
  const [, bucket, key] = /^([^/]+)\/(.+)$/s.exec(`${blobTrigger}`) ?? [];
  if (!key)
    throw new TypeError(
      "The event is malformed: the trigger's metadata must have blobTrigger, a container and a name.",
    );
  const { contentLength, length = contentLength, eTag } = Object(properties);
  return [
    {
      value: JSON.parse(
        JSON.stringify({
          action: 'created',
          bucket,
          key,
          size: length,
          etag: typeof eTag === 'string' ? eTag : undefined,
        }),
      ),
    },
  ];
};

export const eventHubs: Reader = (input, { sequenceNumberArray, partitionKeyArray, propertiesArray }) =>
  list(input).map((body, index) => {
    const at = (values: unknown) => (Array.isArray(values) ? values[index] : undefined);
    return {
      ...bodyOf(body),
      id: text(at(sequenceNumberArray)),
      group: text(at(partitionKeyArray)),
      attributes: texts(at(propertiesArray)),
    };
  });

export const cosmosDb: Reader = (input) => list(input).map((value) => ({ value, id: text(Object(value).id) }));

/** Event Grid's own schema, or CloudEvents. */
export const eventGrid: Reader = (input) => {
  const { id, data, eventType, type = eventType, topic, source = topic, subject } = Object(input);
  if (typeof type !== 'string') throw new TypeError('The event is malformed: eventType, or type, must be a string.');
  return [{ value: data, id: text(id), attributes: texts({ type, source, subject }) }];
};

/** Bodies are asked for as bytes. The library parses what it gets as text, if it can. */
function bodyOf(input: unknown): { sent: string | Uint8Array } | { value: unknown } {
  return typeof input === 'string' || input instanceof Uint8Array ? { sent: input } : { value: input };
}

function list(input: unknown): unknown[] {
  if (!Array.isArray(input)) throw new TypeError('The event is malformed: a stream must deliver a list.');
  return input;
}

function text(value: unknown): string | undefined {
  return value === undefined || value === null ? undefined : `${value}`;
}

function texts(values: unknown): Record<string, string> {
  return Object.fromEntries(
    Object.entries(Object(values)).flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]])),
  );
}
