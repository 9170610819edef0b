import type { Call } from '../runtime/call.ts';
import type { HttpRequest, HttpResponse } from '../web/http.ts';
import { clientOf } from './client.ts';

/** These describe one connection, and the platform has its own. https://www.rfc-editor.org/rfc/rfc9110#section-7.6.1 */
const HOP_BY_HOP = /^(connection|keep-alive|proxy-connection|transfer-encoding|upgrade|trailer|te|expect)$/;

/** The path and query, with what a request line cannot hold encoded. */
export function targetOf({ path, query }: HttpRequest): string {
  return (query ? `${path}?${query}` : path).replace(/[^!"$-~]+/g, (text) =>
    Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

export function bodyOf({ body = '' }: HttpRequest): Uint8Array {
  return typeof body === 'string' ? Buffer.from(body) : body;
}

/** The headers as they would be on the wire, for a body of `length` bytes: one character a byte. */
export function headersOf({ event }: Call, request: HttpRequest, length: number): Record<string, string> {
  // A Node server has them so already. The platforms have decoded them as UTF-8.
  const isWire = 'rawHeaders' in Object(event);
  const headers: Record<string, string> = { __proto__: null as never, host: 'localhost' };
  for (const [name, value] of Object.entries(request.headers)) {
    if (value === undefined || HOP_BY_HOP.test(name.toLowerCase())) continue;
    headers[name.toLowerCase()] = isWire ? `${value}` : Buffer.from(`${value}`).toString('latin1');
  }
  if (length > 0 || headers['content-length']) headers['content-length'] = `${length}`;
  return headers;
}

export function toWebRequest(call: Call, request: HttpRequest, signal: AbortSignal): Request {
  const { method } = request;
  const body = bodyOf(request);
  // A web request of these methods cannot have a body.
  const length = method === 'GET' || method === 'HEAD' ? 0 : body.length;
  const headers = headersOf(call, request, length);
  const { origin } = new URL(`${clientOf(call, request).isSecure ? 'https' : 'http'}://${headers.host}`);
  return new Request(origin + targetOf(request), {
    method,
    headers: Object.entries(headers),
    body: length > 0 ? body : undefined,
    signal,
  });
}

export function fromWebResponse({ status, headers, body }: Response): HttpResponse {
  return { status, headers: endToEnd(headers), cookies: headers.getSetCookie(), body: body ?? undefined };
}

/** A response's headers, without its cookies and those of its connection. */
export function endToEnd(headers: Iterable<[string, unknown]>): Record<string, string> {
  const kept = [...headers].filter(([name]) => name !== 'set-cookie' && !HOP_BY_HOP.test(name));
  return Object.fromEntries(kept.map(([name, value]) => [name, `${value}`]));
}
