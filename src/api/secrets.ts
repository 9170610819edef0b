import { marker } from './marker.ts';

/**
 * A property that follows a secret's rotation, and that no log shows. A `string` keeps the value that its bean
 * started with.
 *
 * @example
 * ```ts
 * password!: Secret;
 *
 * const client = connect(await settings.password.get());
 * ```
 */
export interface Secret {
  /** The value, fetched again if its copy has expired. */
  get(): Promise<string>;
  /** The value, fetched again now. Call it when the old one is refused. */
  refresh(): Promise<string>;
}

/** Where the placeholders with one prefix come from. See {@link SecretPrefix}. */
export interface SecretSource {
  /** Gets all the names that are wanted at one time. It leaves out those that do not exist. */
  fetch(names: string[]): Promise<Map<string, string>>;
}

/**
 * Makes a bean the {@link SecretSource} for `${prefix:name}`.
 *
 * @example
 * ```ts
 * @Component()
 * @SecretPrefix('vault')
 * export class Vault implements SecretSource {
 *   async fetch(names: string[]) { return this.client.readAll(names); }
 * }
 * ```
 */
export function SecretPrefix(prefix: string): ClassDecorator {
  return marker;
}
