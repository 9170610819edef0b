import type { S3EventRecord } from 'aws-lambda';
import type { MessageMetadata, StoredObject } from '../../src/api/triggers.ts';
import type { Message } from '../../src/runtime/messages.ts';
import { need } from './malformed.ts';

/** The messages in a body that may be another service's notification: SNS's, S3's or EventBridge's, at any depth. */
export function unwrap(body: string, metadata: MessageMetadata): Message[] {
  const data = /"(TopicArn|aws:s3|s3:TestEvent|detail-type)"/.test(body) ? parse(body) : undefined;
  if (data?.Type === 'Notification' && data.TopicArn && typeof data.Message === 'string') {
    return unwrap(data.Message, {
      ...metadata,
      attributes: { ...metadata.attributes, ...attributesOf(data.MessageAttributes) },
    });
  }
  // S3 sends this once, when a notification is set up.
  if (data?.Event === 's3:TestEvent' && data.Service === 'Amazon S3') return [];
  if (Array.isArray(data?.Records) && data.Records[0]?.eventSource === 'aws:s3') {
    return data.Records.map((record: S3EventRecord, index: number) => ({
      value: storedObject(record, `Records[${index}]`),
      metadata,
    }));
  }
  return data?.['detail-type'] && data.source && 'detail' in data
    ? [busMessage(data, metadata)]
    : [{ sent: body, metadata }];
}

/** An EventBridge event's detail. S3's is a `StoredObject`, as it is by any other way. */
export function busMessage(event: Record<string, unknown>, metadata: MessageMetadata): Message {
  const type = `${event['detail-type']}`;
  const { bucket, object } = Object(event.detail);
  const action = type === 'Object Created' ? 'created' : type === 'Object Deleted' ? 'removed' : 'other';
  const value =
    event.source === 'aws.s3' && object
      ? { action, bucket: bucket?.name, key: decodeKey(object.key), size: object.size, etag: object.etag }
      : event.detail;
  return {
    value: withoutUndefined(value),
    metadata: { ...metadata, attributes: { ...metadata.attributes, type, source: `${event.source}` } },
  };
}

export function storedObject({ eventName = '', s3 }: S3EventRecord, place: string): StoredObject {
  return withoutUndefined({
    action: eventName.startsWith('ObjectCreated')
      ? 'created'
      : /^(ObjectRemoved|LifecycleExpiration)/.test(eventName)
        ? 'removed'
        : 'other',
    bucket: need(s3?.bucket?.name, 'string', `${place}.s3.bucket.name`),
    key: decodeKey(need(s3.object?.key, 'string', `${place}.s3.object.key`)),
    size: s3.object.size,
    etag: s3.object.eTag,
  });
}

/** SQS and SNS each have their own spelling. */
export function attributesOf(attributes: unknown): Record<string, string> {
  const entries = Object.entries<Record<string, string>>(Object(attributes));
  return Object.fromEntries(
    entries.map(([name, value]) => [name, value?.stringValue ?? value?.binaryValue ?? value?.Value ?? '']),
  );
}

/** S3 encodes a key as a form does, with `+` for a space. */
function decodeKey(key: string): string {
  return new URLSearchParams(`key=${key.replaceAll('&', '%26')}`).get('key') as string;
}

function withoutUndefined<T>(value: T): T {
  return value === undefined ? value : JSON.parse(JSON.stringify(value));
}

// biome-ignore lint/suspicious/noExplicitAny: any JSON at all, which the caller feels its way into
function parse(text: string): any {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
