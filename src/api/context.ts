import type { Class } from './marker.ts';
import type { Environment } from './properties.ts';

/**
 * Inject it to send events to `@EventListener` methods.
 *
 * @example
 * ```ts
 * await this.events.publishEvent(new OrderPlaced(order));
 * ```
 */
export interface ApplicationEventPublisher {
  /** Calls the listeners one after another, in `@Order`. It rejects if one does. */
  publishEvent(event: object): Promise<void>;
}

/**
 * Inject it to look beans up by hand. A function holds only the beans that it reaches through injection; asking for
 * another fails with the reason.
 *
 * @example
 * ```ts
 * const store = await this.context.getBean<OrderStore>('memoryOrderStore');
 * ```
 */
export interface ApplicationContext extends ApplicationEventPublisher {
  readonly environment: Environment;
  /** The names of the beans that this function's artifact holds. */
  readonly beanNames: readonly string[];
  getBean<T = unknown>(nameOrClass: string | Class<T>): Promise<T>;
}

/**
 * Listed under `initializers`, it runs at start-up, once the environment is prepared and before eager beans start.
 *
 * @example
 * ```ts
 * export class Announce implements ApplicationContextInitializer {
 *   initialize({ environment }: ApplicationContext) { console.log(environment.activeProfiles); }
 * }
 * ```
 */
export interface ApplicationContextInitializer {
  initialize(context: ApplicationContext): unknown;
}
