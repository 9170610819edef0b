/**
 * A request, as every adapter hands it over. It is not a web `Request`, because the first touch of
 * that global costs Node more than the rest of a cold start.
 */
export interface HttpRequest {
  /** The platform's id for the invocation, for logs. */
  id: string;
  method: string;
  /** Still percent-encoded. */
  path: string;
  /** Still percent-encoded, without the `?`. */
  query: string;
  /** Names are in lower case. */
  headers: Record<string, string | undefined>;
  body: string | Uint8Array | undefined;
}

export interface HttpResponse {
  status: number;
  /** Names are in lower case. */
  headers: Record<string, string>;
  /** `Set-Cookie` values, which cannot be joined like other headers'. */
  cookies?: string[];
  body?: string | Uint8Array;
}

/** An app's routes, ready for an adapter to call. It rejects only if the app's start-up fails. */
export type HttpFunction = (request: HttpRequest) => Promise<HttpResponse>;
