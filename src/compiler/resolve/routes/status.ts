import type { Diagnostics } from '../../diagnostics.ts';
import { annotation, type MethodMetadata } from '../../metadata.ts';

/** What `@ResponseStatus` says. */
export function statusOf(method: MethodMetadata, diagnostics: Diagnostics): number | undefined {
  const found = annotation(method, 'ResponseStatus');
  const status = found?.arguments[0];
  if (typeof status === 'number' && Number.isInteger(status) && status >= 200 && status <= 599) return status;
  if (found) diagnostics.error('invalid-route', found.location, `${status} is not an HTTP status.`, 'Use 200 to 599.');
  return undefined;
}
