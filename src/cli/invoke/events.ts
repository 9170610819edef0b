import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { toEvent } from '../../../adapters/lambda/local.ts';
import { decodeText } from '../../compiler/text.ts';
import { UsageError } from '../terminal.ts';

export interface EventOptions {
  data?: string;
  path?: string;
  header?: string[];
}

/** The event for `thaw invoke <function>`: the JSON that was given, as it is. */
export function functionEvent({ data, path, header }: EventOptions): unknown {
  if (header) throw new UsageError('--header goes with a request, as in: thaw invoke GET /path --header ...');
  const text = path === undefined ? (data ?? '{}') : textOf(path, read(path));
  try {
    return JSON.parse(text);
  } catch (error) {
    const advice = path === undefined ? `Quote it for your shell, as in --data '{"id":1}'.` : 'Correct the file.';
    throw new UsageError(`${path ?? '--data'} is not JSON: ${(error as Error).message}. ${advice}`);
  }
}

/** The event for `thaw invoke <method> <url>`: what API Gateway would send. */
export function requestEvent(method: string, url: string, options: EventOptions): unknown {
  if (!/^[a-z]+$/i.test(method) || !url.startsWith('/')) {
    throw new UsageError(`Give a method and a path, as in 'GET /orders', or a function's name with --data or --path.`);
  }
  const headers = parseHeaders(options.header ?? []);
  const sendsJson = /json/i.test(headers['content-type'] ?? 'json');
  const body = options.path === undefined ? options.data : bodyOf(options.path, sendsJson);
  if (body !== undefined) headers['content-type'] ??= 'application/json';

  // As a client would send it: spaces and accents encoded, what is already encoded left alone.
  const { pathname, search } = new URL(`http://localhost${url}`);
  return toEvent(randomUUID(), { method: method.toUpperCase(), path: pathname, query: search.slice(1), headers, body });
}

function parseHeaders(lines: string[]): Record<string, string> {
  const headers = new Map<string, string>();
  for (const line of lines) {
    const [, name, value = ''] = /^([\w!#$%&'*+.^`|~-]+):\s*(.*)$/.exec(line) ?? [];
    if (!name) throw new UsageError(`'${line}' is not a header. Write it as 'name: value'.`);
    const key = name.toLowerCase();
    headers.set(key, headers.has(key) ? `${headers.get(key)}${key === 'cookie' ? '; ' : ','}${value}` : value);
  }
  return Object.fromEntries(headers);
}

/** JSON travels as UTF-8 however its file was saved. Any other file goes byte for byte. */
function bodyOf(file: string, sendsJson: boolean): string | Uint8Array {
  const bytes = read(file);
  return (sendsJson ? decodeText(bytes) : undefined) ?? (isUtf8(bytes) ? bytes.toString() : bytes);
}

function textOf(file: string, bytes: Uint8Array): string {
  const text = decodeText(bytes);
  if (text === undefined) throw new UsageError(`${file} is neither UTF-8 nor UTF-16. Save it as UTF-8.`);
  return text;
}

function read(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new UsageError(
      `Cannot read ${file}: ${(error as Error).message}. The path is taken from the current folder.`,
    );
  }
}
