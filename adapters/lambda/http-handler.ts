import type { APIGatewayProxyStructuredResultV2, Context } from 'aws-lambda';
import type { HttpFunction } from '../../src/web/http.ts';
import { isPayloadV2, toRequest, toResult } from './payload-v2.ts';

/** Two parameters, not three: Lambda's Node 24 runtime refuses a handler that takes a callback. */
type HttpHandler = (event: unknown, context?: Context) => Promise<APIGatewayProxyStructuredResultV2>;

export function httpHandler(answer: HttpFunction): HttpHandler {
  return async (event, context) => {
    if (!isPayloadV2(event)) {
      throw new TypeError(
        `The http function takes API Gateway's payload format 2.0, with rawPath and requestContext.http.method, ` +
          `but got ${describe(event)}. Put an HTTP API or a function URL in front of it.`,
      );
    }
    return toResult(await answer(toRequest(event, context?.awsRequestId ?? event.requestContext.requestId)));
  };
}

/** Keys only: the values may be secret. */
function describe(event: unknown): string {
  if (typeof event !== 'object' || event === null) return event === null ? 'null' : `a value of type ${typeof event}`;
  return `an event with the keys [${Object.keys(event).slice(0, 12).join(', ')}]`;
}
