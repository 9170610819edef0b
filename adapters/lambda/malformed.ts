/** Gives `value` if it is of that type, and otherwise throws an error that names its place in the event. */
export function need<T>(value: T, type: 'string' | 'object', place: string): NonNullable<T> {
  if (typeof value === type && value !== null) return value as NonNullable<T>;
  throw new TypeError(`The event is malformed: ${place} must be ${type === 'string' ? 'a string' : 'an object'}.`);
}

/** An error for an event from a source that the function does not take. It shows keys only: values may be secret. */
export function wrongSource(event: unknown, expected: string): TypeError {
  const record = (event as { Records?: { eventSource?: unknown; EventSource?: unknown }[] } | null)?.Records?.[0];
  const source = record?.eventSource ?? record?.EventSource;
  const arrived =
    typeof event !== 'object' || event === null
      ? `${event === null ? null : `a value of type ${typeof event}`}`
      : `an event with the keys [${Object.keys(event).slice(0, 12).join(', ')}]${typeof source === 'string' ? ` from ${source}` : ''}`;
  return new TypeError(`This function takes ${expected}, but got ${arrived}.`);
}
