import { readJson, type Violation } from '../runtime/read-json.ts';
import type { Argument, Binding } from './binding.ts';

const JSON_TYPE = /^\s*application\/([^;\s]+\+)?json\s*(;|$)/i;

export function bindBytes(argument: Argument<'bytes'>, binding: Binding): Uint8Array | undefined {
  const body = requireBody(argument, binding);
  return typeof body === 'string' ? Buffer.from(body) : body;
}

export function bindText(argument: Argument<'text' | 'json'>, binding: Binding): string | undefined {
  const body = requireBody(argument, binding);
  if (typeof body !== 'object') return body;
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(body);
  } catch {
    return refuse(binding, 'is not UTF-8');
  }
}

export function bindJson(argument: Argument<'json'>, binding: Binding): unknown {
  const { body, headers } = binding.request;
  if (body?.length && !JSON_TYPE.test(headers['content-type'] ?? 'application/json')) {
    binding.status = 415;
    return refuse(binding, 'must be sent as application/json');
  }
  const text = bindText(argument, binding);
  if (text === undefined) return undefined;

  let json: unknown;
  try {
    json = JSON.parse(text.startsWith('\uFEFF') ? text.slice(1) : text);
  } catch (error) {
    return refuse(binding, `is not JSON: ${(error as Error).message}`);
  }
  const violations: Violation[] = [];
  const value = readJson(json, argument.type, binding.toolkit, violations);
  for (const violation of violations) binding.errors.push({ in: 'body', ...violation });
  return value;
}

function requireBody(argument: { optional: boolean }, binding: Binding): string | Uint8Array | undefined {
  const { body } = binding.request;
  if (body?.length) return body;
  return argument.optional ? undefined : refuse(binding, 'is required');
}

function refuse(binding: Binding, message: string): undefined {
  binding.errors.push({ in: 'body', field: '', message });
}
