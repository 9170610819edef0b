import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import type { HttpRequest, HttpResponse } from '../../src/web/http.ts';

// Payload format 2.0, which HTTP APIs and function URLs send.
// https://docs.aws.amazon.com/apigateway/latest/developerguide/http-api-develop-integrations-lambda.html

export function isPayloadV2(event: unknown): event is APIGatewayProxyEventV2 {
  const candidate = event as Partial<APIGatewayProxyEventV2> | null | undefined;
  return typeof candidate?.rawPath === 'string' && typeof candidate.requestContext?.http?.method === 'string';
}

export function toRequest(event: APIGatewayProxyEventV2, id: string): HttpRequest {
  const { body, cookies, headers = {}, requestContext } = event;
  return {
    id,
    method: requestContext.http.method,
    path: withoutStage(event.rawPath, requestContext.stage),
    // `queryStringParameters` joins repeated keys with commas, which cannot be undone.
    query: event.rawQueryString ?? '',
    headers: cookies?.length ? { ...headers, cookie: cookies.join('; ') } : headers,
    body: body && event.isBase64Encoded ? Buffer.from(body, 'base64') : body,
  };
}

export function toResult({ status, headers, cookies, body }: HttpResponse): APIGatewayProxyStructuredResultV2 {
  const binary = typeof body === 'object';
  return {
    statusCode: status,
    headers,
    ...(cookies?.length ? { cookies } : undefined),
    body: binary ? Buffer.from(body.buffer, body.byteOffset, body.byteLength).toString('base64') : (body ?? ''),
    isBase64Encoded: binary,
  };
}

/** A named stage leads `rawPath`. Routes are written without it. */
function withoutStage(path: string, stage: string): string {
  if (stage === '$default' || !`${path}/`.startsWith(`/${stage}/`)) return path;
  return path.slice(stage.length + 1) || '/';
}
