import type { WebRequest } from 'thaw/web';
import type { Locale } from './locales.ts';

/**
 * A bean that templates call by its name. What it gives is escaped.
 *
 * @example
 * ```ts
 * @Component('upper')
 * export class Upper implements TemplateHelper {
 *   apply([text]: unknown[]) { return `${text}`.toUpperCase(); }
 * }
 * ```
 */
export interface TemplateHelper {
  apply(args: unknown[], request: WebRequest): unknown;
}

/** What `thaw/security` leaves in a request's attributes. */
interface User {
  hasRole(role: string): boolean;
  hasPermission(permission: string): boolean;
}

const localeOf = ({ attributes }: WebRequest) => attributes.locale as Locale | undefined;
const userOf = ({ attributes }: WebRequest) => attributes.currentUser as User | undefined;
const isAbsent = (value: unknown) => value === undefined || value === null;

export const HELPERS: Record<string, TemplateHelper> = {
  t: {
    apply: ([key, ...args], request) => (isAbsent(key) ? '' : (localeOf(request)?.message(`${key}`, ...args) ?? key)),
  },
  url: {
    apply: ([path, ...segments], { contextPath }) =>
      contextPath + [path, ...segments.map((segment) => encodeURIComponent(`${segment}`))].join('/'),
  },
  // As text, since a form sends back '7' for 7.
  eq: { apply: ([a, b]) => `${a}` === `${b}` },
  date: {
    apply([value, style], request) {
      if (!(value instanceof Date)) return value;
      const dateStyle = style as Intl.DateTimeFormatOptions['dateStyle'];
      return style
        ? value.toLocaleDateString(localeOf(request)?.tag ?? 'en', { dateStyle, timeZone: 'UTC' })
        : value.toISOString().slice(0, 10);
    },
  },
  number: {
    apply: ([value], request) =>
      typeof value === 'number' ? value.toLocaleString(localeOf(request)?.tag ?? 'en') : value,
  },
  hasRole: { apply: ([role], request) => userOf(request)?.hasRole(`${role}`) ?? false },
  hasPermission: { apply: ([permission], request) => userOf(request)?.hasPermission(`${permission}`) ?? false },
};
