import type { UploadedFile } from '../api/request.ts';
import { DEFAULT_LIMITS, type Limits } from '../snapshot/routes.ts';
import type { HttpRequest } from './http.ts';
import { excessOf } from './limits.ts';

export type Entry = [name: string, value: string | UploadedFile];

/** Why fields cannot be read. The message follows "the body" or "the query". */
export interface Refusal {
  message: string;
  status: number;
}

const parsed = new WeakMap<HttpRequest, Promise<Entry[] | Refusal>>();

/** The fields of the request's form, which is parsed once. */
export function formOf(request: HttpRequest, limits: Limits | undefined): Promise<Entry[] | Refusal> {
  if (!parsed.has(request)) parsed.set(request, parseForm(request, limits));
  return parsed.get(request) as Promise<Entry[] | Refusal>;
}

export function urlEncoded(text: string, limits: Limits | undefined): Entry[] | Refusal {
  return tooMany(text, '&', limits) ?? [...new URLSearchParams(`?${text}`)];
}

async function parseForm(request: HttpRequest, limits: Limits | undefined): Promise<Entry[] | Refusal> {
  const { body, headers } = request;
  const type = headers['content-type'] ?? '';
  const excess = excessOf(request, limits);
  if (excess) return { message: excess, status: 413 };
  if (!body?.length) return [];
  const bytes = typeof body === 'string' ? Buffer.from(body) : Buffer.from(body.buffer, body.byteOffset, body.length);
  if (/^\s*application\/x-www-form-urlencoded\s*(;|$)/i.test(type)) return urlEncoded(bytes.toString(), limits);
  if (!/^\s*multipart\/form-data\s*;/i.test(type))
    return { message: 'must be sent as application/x-www-form-urlencoded or multipart/form-data', status: 415 };

  const boundary = /boundary="?([^";\s]+)/i.exec(type)?.[1];
  const refusal = tooMany(bytes, `\n--${boundary}\r\n`, limits);
  if (refusal) return refusal;
  // The platform's own parser. Node takes tens of milliseconds to load it, so only an upload pays for that.
  const form = await new Response(bytes, { headers: { 'content-type': type } }).formData().catch(() => undefined);
  if (!form) return { message: 'is not a valid multipart form', status: 400 };
  const entries: Entry[] = [];
  for (const [name, value] of form) {
    if (typeof value === 'string') entries.push([name, value]);
    // A browser sends a file with no name and no bytes for an input that was left empty.
    else if (value.name || value.size > 0)
      entries.push([name, { name: value.name, type: value.type, bytes: new Uint8Array(await value.arrayBuffer()) }]);
  }
  return entries;
}

/** Counts the separators, so that a flood is refused before anything is made of it. */
function tooMany(text: string | Buffer, separator: string, limits: Limits | undefined): Refusal | undefined {
  const most = limits?.maxFields ?? DEFAULT_LIMITS.maxFields;
  let count = 1;
  for (let at = text.indexOf(separator); at >= 0 && count <= most; at = text.indexOf(separator, at + 1)) count++;
  return count > most ? { message: `must have at most ${most} fields`, status: 413 } : undefined;
}
