const THROTTLED = /Throttl|TooManyRequests|RequestLimitExceeded/;
const ATTEMPTS = 5;

/** Fetches names in groups of at most `size`, one after another, since it is the account's rate that is limited. */
export async function inBatches(
  names: string[],
  size: number,
  fetch: (batch: string[]) => Promise<[string, string][]>,
): Promise<Map<string, string>> {
  const found: [string, string][] = [];
  for (let start = 0; start < names.length; start += size) {
    found.push(...(await retryingThrottled(() => fetch(names.slice(start, start + size)))));
  }
  return new Map(found);
}

/** When many instances start at once, the SDK's own three attempts are over before the burst is. */
async function retryingThrottled<T>(call: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await call();
    } catch (error) {
      if (attempt === ATTEMPTS || !THROTTLED.test((error as Error).name)) throw error;
      await new Promise((done) => setTimeout(done, Math.random() * 50 * 2 ** attempt));
    }
  }
}
