import { ConditionalOnMissingBean } from 'thaw';
import type { WebRequest } from 'thaw/web';
import { type Requirement, satisfies } from './requirement.ts';
import type { SecuritySettings } from './settings.ts';
import type { User } from './user.ts';

/** Who may make some requests. It has `access`, or else `roles` or `permissions`. */
export interface SecurityRule extends Requirement {
  /** Patterns, as for an interceptor. */
  paths: string[];
  /** The default is all. GET covers HEAD. */
  methods?: string[];
  access?: 'anyone' | 'authenticated' | 'nobody';
}

/**
 * A bean that takes the place of `thaw.security.rules`.
 *
 * @example
 * ```ts
 * @Component()
 * export class Rules implements SecurityRules {
 *   rules: SecurityRule[] = [{ paths: ['/admin/**'], roles: ['ADMIN'] }, { paths: ['/**'], access: 'authenticated' }];
 * }
 * ```
 */
export interface SecurityRules {
  /** The first that fits a request decides. What none fits is denied. */
  readonly rules: readonly SecurityRule[];
}

@ConditionalOnMissingBean<SecurityRules>()
export class ConfiguredRules implements SecurityRules {
  readonly rules: SecurityRule[];

  constructor({ rules }: SecuritySettings) {
    this.rules = rules;
  }
}

/** A rule that fits nothing, or says two things, would leave its paths to a later and laxer one. */
export function checkRules(rules: readonly SecurityRule[]): void {
  for (const [index, { paths, methods, access, roles, permissions }] of rules.entries()) {
    const unfit = paths.find((path) => !/^(\/(\*\*|(?:[^/*{}?#%]|\*(?!\*))*))+$/.test(path));
    const problem =
      unfit !== undefined
        ? `has '${unfit}', which is no pattern. Begin with '/', and use *, :name and ** as for an interceptor`
        : paths.length === 0 || methods?.length === 0
          ? 'has an empty list, so it fits no request'
          : methods?.some((method) => !/^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/i.test(method))
            ? `has a method among ${methods.join(', ')} that HTTP does not`
            : Boolean(access) === Boolean(roles ?? permissions) && 'must have access, or else roles or permissions';
    if (problem) throw new Error(`The security rule at index ${index} ${problem}.`);
  }
}

/** A mounted app may take `/ADMIN` for `/admin`, so a request must pass whether or not case counts. */
export function isAllowed(rules: readonly SecurityRule[], request: WebRequest, user: User | undefined): boolean {
  const asked = [request.method.toUpperCase(), ...(request.method === 'HEAD' ? ['GET'] : [])];
  return [false, true].every((ignoreCase) => {
    const rule = rules.find(
      ({ paths, methods }) =>
        (methods?.some((method) => asked.includes(method.toUpperCase())) ?? true) &&
        paths.some((path) => request.matches(path, { ignoreCase })),
    );
    if (!rule || rule.access === 'nobody') return false;
    return rule.access === 'anyone' || (user !== undefined && satisfies(user, rule));
  });
}

/** Whether the path has one meaning only. A wildcard route or a mounted app could read any other as one that no rule saw. */
export function isPlainPath({ path, segments }: WebRequest): boolean {
  return (
    path.startsWith('/') &&
    !path.includes('//') &&
    segments.every((segment) => !/^\.\.?$|[/\\;\p{Cc}]|%(2[ef5]|5c)/iu.test(segment))
  );
}
