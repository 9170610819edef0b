import { ConditionalOnMissingBean, Order } from 'thaw';
import {
  type ArgumentResolver,
  cookie,
  type HandlerInterceptor,
  type Next,
  type WebRequest,
  type WebResponse,
} from 'thaw/web';
import { lineageOf, type MessageSource } from './messages.ts';
import type { MessageSettings } from './settings.ts';

const A_YEAR = 365 * 86_400;
const MOST_LANGUAGES = 20;

/** A request's language. A route's method can take one, and templates have it as `locale`. */
export interface Locale {
  /** As in `zh-CN`. */
  readonly tag: string;
  message(key: string, ...args: unknown[]): string;
}

/** A bean of this type decides each request's language, in place of the parameter, the cookie and the header. */
export interface LocaleResolver {
  resolve(request: WebRequest): string | Promise<string>;
}

@ConditionalOnMissingBean<LocaleResolver>()
export class RequestLocaleResolver implements LocaleResolver {
  constructor(
    private readonly messages: MessageSource,
    private readonly settings: MessageSettings,
  ) {}

  /** It gives only tags that the app has, so nothing of a visitor's goes further. */
  resolve({ query, cookies, headers }: WebRequest): string {
    const { parameter, defaultLocale } = this.settings;
    const offered = [defaultLocale, ...this.messages.locales];
    for (const wanted of [query.get(parameter), cookies.get(parameter), ...preferences(headers['accept-language'])]) {
      const lineage = lineageOf(wanted ?? '');
      const exact = lineage.map((tag) => offered.find((own) => own.toLowerCase() === tag)).find(Boolean);
      const found = exact ?? offered.find((own) => lineageOf(own).at(-1) === lineage.at(-1));
      if (found) return found;
    }
    return defaultLocale;
  }
}

/** It is outside security, so that the login page and a refusal are in the visitor's language. */
@Order(-200)
export class LocaleInterceptor implements HandlerInterceptor, ArgumentResolver<Locale> {
  constructor(
    private readonly resolver: LocaleResolver,
    private readonly messages: MessageSource,
    private readonly settings: MessageSettings,
  ) {}

  async intercept(request: WebRequest, next: Next): Promise<WebResponse> {
    const tag = await this.resolver.resolve(request);
    const { parameter } = this.settings;
    let isUsed = false;
    const message = (key: string, ...args: unknown[]) => {
      isUsed = true;
      return this.messages.get(key, tag, ...args);
    };
    request.attributes.locale = { tag, message } satisfies Locale;

    const response = await next();
    const { headers, cookies = [] } = response;
    if (request.query.has(parameter)) response.cookies = [...cookies, cookie(parameter, tag, { maxAge: A_YEAR })];
    if (!isUsed) return response;
    headers['content-language'] ??= tag;
    headers.vary = [headers.vary, 'accept-language, cookie'].filter(Boolean).join(', ');
    return response;
  }

  resolve({ attributes }: WebRequest): Locale {
    return attributes.locale as Locale;
  }
}

/** The best first. https://www.rfc-editor.org/rfc/rfc9110#name-accept-language */
function preferences(header = ''): string[] {
  return header
    .split(',', MOST_LANGUAGES)
    .map((entry) => ({
      tag: entry.split(';')[0]?.trim() ?? '',
      weight: Number(/;\s*q=([\d.]+)/i.exec(entry)?.[1] ?? 1),
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag);
}
