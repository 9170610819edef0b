import type { AttributeValue, DynamoDBRecord } from 'aws-lambda';
import type { MessageMetadata } from '../../src/api/triggers.ts';
import type { Message } from '../../src/runtime/messages.ts';

/** The item as it is now, or as it last was if it is gone, or its keys if the stream carries no more. */
export function itemMessage({ eventName, dynamodb = {} }: DynamoDBRecord, metadata: MessageMetadata): Message {
  const { NewImage, OldImage, Keys = {} } = dynamodb;
  const change = eventName?.toLowerCase() as MessageMetadata['change'];
  const image = change === 'remove' ? OldImage : NewImage;
  return {
    value: unmarshall(image ?? Keys),
    metadata: { ...metadata, change, previous: OldImage && unmarshall(OldImage) },
  };
}

/** To JSON's own types, which the payload's type then converts. The SDK's helper gives others, and is a peer too many. */
function unmarshall(item: Record<string, AttributeValue>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(item).map(([name, value]) => [name, plain(value)]));
}

function plain({ S, N, B, BOOL, M, L, SS, NS, BS }: AttributeValue): unknown {
  return (
    S ??
    B ??
    BOOL ??
    SS ??
    BS ??
    NS?.map(number) ??
    L?.map(plain) ??
    (M ? unmarshall(M) : N === undefined ? null : number(N))
  );
}

/** An integer that a double would round stays text, so that a `bigint` or a `string` field gets all of it. */
function number(text: string): number | string {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(+text) ? text : +text;
}
