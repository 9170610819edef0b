/**
 * Texts by key and language. Inject it, or make a bean of it to take the place of the files.
 *
 * @example
 * ```ts
 * this.messages.get('mail.subject', customer.locale, order.id);
 * ```
 */
export interface MessageSource {
  /** The tags that it has texts of their own for, such as `zh-CN`. */
  readonly locales: readonly string[];
  /** `{0}` in a text stands for the first of `args`. A key that has no text stands for itself. */
  get(key: string, locale: string, ...args: unknown[]): string;
}

/** A tag and those that it falls back on, in lower case: `zh-hans-cn`, `zh-hans`, `zh`. */
export function lineageOf(tag: string): string[] {
  const parts = tag.toLowerCase().split(/[-_]/, 8);
  return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('-'));
}

export class BundleMessageSource implements MessageSource {
  readonly locales: string[];
  /** JSON until first use. */
  readonly #bundles: Map<string, string | Map<string, string>>;

  constructor(bundles: [tag: string, json: string][]) {
    this.locales = bundles.map(([tag]) => tag).filter(Boolean);
    this.#bundles = new Map(bundles.map(([tag, json]) => [tag.toLowerCase(), json]));
  }

  get(key: string, locale: string, ...args: unknown[]): string {
    let text: string | undefined;
    for (const tag of [...lineageOf(locale), '']) text ??= this.#bundle(tag)?.get(key);
    return text?.replace(/\{(\d+)\}/g, (written, index) => (index < args.length ? `${args[index]}` : written)) ?? key;
  }

  #bundle(tag: string): Map<string, string> | undefined {
    const bundle = this.#bundles.get(tag);
    if (typeof bundle !== 'string') return bundle;
    const parsed = new Map<string, string>(JSON.parse(bundle));
    this.#bundles.set(tag, parsed);
    return parsed;
  }
}
