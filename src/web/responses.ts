import type { BufferedResponse, HttpRequest, HttpResponse } from './http.ts';

const TITLES: Record<number, string> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  409: 'Conflict',
  413: 'Content Too Large',
  415: 'Unsupported Media Type',
  422: 'Unprocessable Content',
  429: 'Too Many Requests',
  500: 'Internal Server Error',
  503: 'Service Unavailable',
};

/** An error answer in the form of RFC 9457. */
export function problem(status: number, detail?: string, extensions?: object): BufferedResponse {
  return {
    status,
    headers: { 'content-type': 'application/problem+json' },
    body: JSON.stringify({ title: TITLES[status], status, detail, ...extensions }),
  };
}

/** The method by which a `ResponseEntity` or a `View` makes its answer. */
export const ANSWER = Symbol.for('thaw.answer');
export const HTML = 'text/html; charset=utf-8';

/** What the pipeline offers to such a method. */
export interface Responding {
  contextPath?: string;
  render?(view: string, model: object): Promise<string | undefined>;
}

/** Turns what a controller's method returned into an answer. */
export function respond(
  result: unknown,
  status: number | undefined,
  context: Responding = {},
): HttpResponse | Promise<HttpResponse> {
  if (result === undefined) return { status: status ?? 204, headers: {} };
  if (ANSWER in Object(result))
    return Object(result)[ANSWER]((body: unknown) => respond(body, status, context), context);
  if (tagOf(result) === 'AsyncGenerator') return begun(result as AsyncGenerator).then((body) => respond(body, status));
  if (tagOf(result) === 'Response') return fromWebResponse(result as Response);
  const [type, body] =
    typeof result === 'string'
      ? ['text/plain; charset=utf-8', result]
      : result instanceof Uint8Array || Symbol.asyncIterator in Object(result)
        ? ['application/octet-stream', result as HttpResponse['body']]
        : ['application/json', toJson(result)];
  return { status: status ?? 200, headers: { 'content-type': type }, body };
}

/** An answer to HEAD has no body, and nor have three statuses. */
export function dropUnwantedBody({ method }: HttpRequest, response: HttpResponse): void {
  const { status } = response;
  if (method !== 'HEAD' && status !== 204 && status !== 205 && status !== 304) return;
  // Whatever feeds a stream must learn that no one will read it.
  (response.body as Partial<ReadableStream> | undefined)?.cancel?.().catch(() => undefined);
  response.body = undefined;
}

/** A replacer slows every answer, so it is used only if the plain way may have lost a `Set` or a `Map`, or met a bigint. */
function toJson(value: unknown): string {
  try {
    const json = JSON.stringify(value);
    if (!json.includes('{}')) return json;
  } catch {
    // If it was not a bigint, the next attempt throws it again.
  }
  return JSON.stringify(value, (_, item) =>
    item instanceof Set
      ? [...item]
      : item instanceof Map
        ? Object.fromEntries(item)
        : typeof item === 'bigint'
          ? `${item}`
          : item,
  );
}

/** Runs a generator to its first chunk, so that what it throws before that can still have a status. */
async function begun(chunks: AsyncGenerator): Promise<object> {
  const ready = [await chunks.next()];
  const end = () => chunks.return(undefined);
  return { [Symbol.asyncIterator]: () => ({ next: () => ready.pop() ?? chunks.next(), return: end }), cancel: end };
}

/** `instanceof` would touch the global, and make every app pay for loading it. */
function tagOf(value: unknown): string | undefined {
  return (value as { [Symbol.toStringTag]?: string } | null)?.[Symbol.toStringTag];
}

function fromWebResponse(response: Response): HttpResponse {
  const { 'set-cookie': _, ...headers } = Object.fromEntries(response.headers);
  const body = response.body ?? undefined;
  return { status: response.status, headers, cookies: response.headers.getSetCookie(), body };
}
