import { ConditionalOnMissingBean } from 'thaw';
import type { WebRequest } from 'thaw/web';
import type { CorsSettings } from './settings.ts';

/** What an origin may do. */
export interface CorsRules {
  /** The default is GET, HEAD, POST, PUT, PATCH and DELETE. */
  allowedMethods?: string[];
  /** The default is any. */
  allowedHeaders?: string[];
  exposedHeaders?: string[];
  allowCredentials?: boolean;
  /** In milliseconds. */
  maxAge?: number;
}

/**
 * A bean that takes the place of the keys under `thaw.web.cors`.
 *
 * @example
 * ```ts
 * @Component()
 * export class Partners implements CorsPolicy {
 *   rulesFor(origin: string) { return partners.has(origin) ? { allowedMethods: ['GET'] } : undefined; }
 * }
 * ```
 */
export interface CorsPolicy {
  /** Gives `undefined` if the origin may not make the request. */
  rulesFor(origin: string, request: WebRequest): CorsRules | undefined | Promise<CorsRules | undefined>;
}

@ConditionalOnMissingBean<CorsPolicy>()
export class ConfiguredCorsPolicy implements CorsPolicy {
  constructor(private readonly settings: CorsSettings) {
    const problem = problemOf(settings);
    if (problem) throw new Error(`${problem.message} ${problem.remedy}`);
  }

  rulesFor(origin: string, request: WebRequest): CorsRules | undefined {
    const { paths, allowedOrigins } = this.settings;
    const isAllowed =
      paths.some((path) => request.matches(path)) && allowedOrigins.some((allowed) => fits(origin, allowed));
    return isAllowed ? this.settings : undefined;
  }
}

export function problemOf({
  allowedOrigins = [],
  allowCredentials,
}: Partial<CorsSettings>): { message: string; remedy: string } | undefined {
  const unfit = allowedOrigins.find((origin) => !/^(\*|[a-z][\w+.-]*:\/\/(\*\.)?[^/*\s]+)$/i.test(origin));
  if (unfit !== undefined)
    return {
      message: `thaw.web.cors.allowed-origins has '${unfit}'.`,
      remedy: 'Write a scheme and a host, with no path or final slash.',
    };
  return allowCredentials && allowedOrigins.includes('*')
    ? {
        message: 'thaw.web.cors would let any site act as your users.',
        remedy: "With allow-credentials, list the origins in place of '*'.",
      }
    : undefined;
}

function fits(origin: string, allowed: string): boolean {
  const [start = '', end] = allowed.toLowerCase().split('*');
  return end === undefined ? origin === start : origin.startsWith(start) && origin.endsWith(end);
}
