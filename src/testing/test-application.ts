import { randomUUID } from 'node:crypto';
import { localContext } from '../../adapters/lambda/local.ts';
import type { ApplicationContext } from '../api/context.ts';
import type { Container } from '../runtime/container.ts';
import { decidingReasons } from '../snapshot/outcomes.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';
import type { HttpRequest, HttpResponse } from '../web/http.ts';

/** What the generated modules of a test's app export. */
export interface Linked {
  container: Container;
  functions: Record<string, (...args: unknown[]) => Promise<unknown>>;
  start(): Promise<unknown>;
  close(): Promise<void>;
}

export interface TestRequest {
  /** Sent as JSON, unless it is a string or bytes. */
  body?: unknown;
  headers?: Record<string, string>;
}

export interface TestResponse {
  status: number;
  headers: Record<string, string>;
  cookies: string[];
  /** Parsed if it is JSON, and otherwise text or bytes. */
  body: unknown;
}

/** A started app. Unlike an artifact, it holds every bean. */
export interface TestApplication extends ApplicationContext {
  /** Calls a `@Handler` by its function's name. The event and the result go through JSON, as they do on a platform. */
  invoke<Result = unknown>(name: string, event?: unknown): Promise<Result>;
  request(method: string, url: string, request?: TestRequest): Promise<TestResponse>;
  /** Why the conditions on a class, or on a method such as `Clients.s3()`, put it in or out. */
  reasons(element: string): string[];
  /** Destroys the beans. `await using` calls it too. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

export function testApplication({ container, functions, ...linked }: Linked, snapshot: Snapshot): TestApplication {
  let closing: Promise<void> | undefined;
  const close = () => {
    closing ??= linked.close();
    return closing;
  };

  function functionOf(name: string, kind: string) {
    if (closing) throw new Error('The app is closed. Boot another.');
    const known = snapshot.functions.filter((candidate) => candidate.kind === kind).map((candidate) => candidate.name);
    if (known.includes(name)) return functions[name] as Linked['functions'][string];
    throw new Error(
      kind === 'http'
        ? 'The app has no route.'
        : `There is no handler '${name}'. The app has: ${known.join(', ') || 'none'}.`,
    );
  }

  return {
    ...container.features.context(),
    async invoke(name, event = {}) {
      const result = await functionOf(name, 'handler')(
        JSON.parse(JSON.stringify(event)),
        localContext(name, randomUUID()),
      );
      return JSON.parse(JSON.stringify(result) ?? 'null');
    },
    async request(method, url, request = {}) {
      return readResponse((await functionOf('http', 'http')(httpRequest(method, url, request))) as HttpResponse);
    },
    reasons: (element) => snapshot.outcomes.filter((outcome) => outcome.element === element).flatMap(decidingReasons),
    close,
    [Symbol.asyncDispose]: close,
  };
}

function httpRequest(method: string, url: string, { body, headers = {} }: TestRequest): HttpRequest {
  const { pathname, search } = new URL(`http://localhost${url}`);
  const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
  const given = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
  return {
    id: randomUUID(),
    method: method.toUpperCase(),
    path: pathname,
    query: search.slice(1),
    headers: { ...(!isRaw && { 'content-type': 'application/json' }), ...Object.fromEntries(given) },
    body: isRaw ? body : JSON.stringify(body),
  };
}

function readResponse({ status, headers, cookies = [], body }: HttpResponse): TestResponse {
  const isJson = body?.length && /json/.test(headers['content-type'] ?? '');
  return { status, headers, cookies, body: isJson ? JSON.parse(Buffer.from(body).toString()) : body };
}
