import type { FunctionDefinition, MessageFunction } from '../../src/snapshot/snapshot.ts';
import { localId, objectOf, textOf } from '../node/local-platform.ts';

export const ACCOUNT = '000000000000';
const REGION = 'us-east-1';

/** The event that the function's trigger would send for a payload. A recorded event is given back as it is. */
export function eventFor(definition: FunctionDefinition, data: unknown): unknown {
  if (definition.kind === 'http' || definition.kind === 'handler' || isRecorded(data)) return data;
  if (definition.kind === 'schedule') return busEvent('aws.events', 'Scheduled Event', data);
  if (definition.kind === 'event') return busEvent('thaw.invoke', definition.source, data);
  return { Records: [{ queue, topic, object, stream }[definition.kind](definition, data)] };
}

function isRecorded(data: unknown): boolean {
  const { Records, 'detail-type': type, source } = Object(data);
  if (type && source) return true;
  return Array.isArray(Records) && Records.every((record) => record?.eventSource ?? record?.EventSource);
}

function arn(service: string, source: string, prefix = ''): string {
  return source.startsWith('arn:') ? source : `arn:aws:${service}:${REGION}:${ACCOUNT}:${prefix}${source}`;
}

function busEvent(source: string, type: string, detail: unknown): object {
  const time = new Date().toISOString().replace(/\.\d+/, '');
  const place = { account: ACCOUNT, region: REGION, resources: [] };
  return { version: '0', id: localId(), 'detail-type': type, source, time, ...place, detail };
}

function queue({ source }: MessageFunction, payload: unknown): object {
  const now = `${Date.now()}`;
  const id = localId();
  return {
    messageId: id,
    receiptHandle: id,
    body: textOf(payload),
    attributes: {
      ApproximateReceiveCount: '1',
      SentTimestamp: now,
      SenderId: ACCOUNT,
      ApproximateFirstReceiveTimestamp: now,
      ...(source.endsWith('.fifo') && { MessageGroupId: 'local', MessageDeduplicationId: id, SequenceNumber: now }),
    },
    messageAttributes: {},
    eventSource: 'aws:sqs',
    eventSourceARN: arn('sqs', source),
    awsRegion: REGION,
  };
}

function topic({ source }: MessageFunction, payload: unknown): object {
  const TopicArn = arn('sns', source);
  return {
    EventSource: 'aws:sns',
    EventVersion: '1.0',
    EventSubscriptionArn: `${TopicArn}:${localId()}`,
    Sns: {
      Type: 'Notification',
      MessageId: localId(),
      TopicArn,
      Subject: null,
      Message: textOf(payload),
      Timestamp: new Date().toISOString(),
      MessageAttributes: {},
    },
  };
}

function object({ source }: MessageFunction, payload: unknown): object {
  const { key, bucket, isRemoved, size, etag } = objectOf(payload, source);
  // S3 encodes a key as a form does, but for its slashes.
  const encoded = encodeURIComponent(key).replaceAll('%20', '+').replaceAll('%2F', '/');
  return {
    eventVersion: '2.1',
    eventSource: 'aws:s3',
    awsRegion: REGION,
    eventTime: new Date().toISOString(),
    eventName: isRemoved ? 'ObjectRemoved:Delete' : 'ObjectCreated:Put',
    responseElements: { 'x-amz-request-id': localId() },
    s3: {
      s3SchemaVersion: '1.0',
      bucket: { name: bucket, arn: `arn:aws:s3:::${bucket}` },
      object: { key: encoded, ...(!isRemoved && { size, eTag: etag }) },
    },
  };
}

function stream({ source }: MessageFunction, payload: unknown): object {
  const sequenceNumber = `${process.hrtime.bigint()}`;
  return {
    eventSource: 'aws:kinesis',
    eventVersion: '1.0',
    eventID: `shardId-000000000000:${sequenceNumber}`,
    eventName: 'aws:kinesis:record',
    eventSourceARN: arn('kinesis', source, 'stream/'),
    awsRegion: REGION,
    kinesis: {
      kinesisSchemaVersion: '1.0',
      partitionKey: 'local',
      sequenceNumber,
      data: Buffer.from(textOf(payload)).toString('base64'),
      approximateArrivalTimestamp: Date.now() / 1000,
    },
  };
}
