import { startFailure } from './bean-start-error.ts';
import { callMethod, type Definition, type Instance, type Loader, type MaybePromise } from './definition.ts';
import { trace } from './trace.ts';

/** Creates beans on first need. It stays synchronous until a bean is not. */
export class Container {
  /**
   * The optional parts of the runtime that this app's definitions call. They are handed over here and not
   * imported by each chunk, which would make every one a file of its own to load.
   */
  readonly features: object;
  /** A promise stands in while a bean starts, so that concurrent invocations share one attempt. */
  readonly #singletons = new Map<Definition, MaybePromise<Instance>>();

  constructor(features: object) {
    this.features = features;
  }

  /** Never throws: a failure is a promise that rejects with a `BeanStartError`. */
  obtain(definition: Definition): MaybePromise<Instance> {
    const known = this.#singletons.get(definition);
    if (known) return known;

    const attempt = this.#start(definition);
    this.#singletons.set(definition, attempt);
    if (attempt instanceof Promise) {
      attempt.then(
        (instance) => this.#singletons.set(definition, instance),
        () => this.#singletons.delete(definition),
      );
    }
    return attempt;
  }

  /** Whether the bean has finished starting. */
  isReady(definition: Definition): boolean {
    const known = this.#singletons.get(definition);
    return known !== undefined && !(known instanceof Promise);
  }

  /** Loads the chunk that holds bean `name`. */
  async load<T>(name: string, loader: Loader<T>): Promise<T> {
    const end = trace?.('load', name);
    try {
      return (await loader()).default;
    } catch (error) {
      throw startFailure(name, error);
    } finally {
      end?.();
    }
  }

  #start(definition: Definition): MaybePromise<Instance> {
    const fail = (error: unknown) => Promise.reject(startFailure(definition.name, error));
    try {
      const needed: MaybePromise<Instance>[] = [];
      for (const need of definition.needs ?? []) needed.push(this.obtain(need));
      const started = needed.some((need) => need instanceof Promise)
        ? settle(needed).then((instances) => this.#create(definition, instances))
        : this.#create(definition, needed as Instance[]);
      return started instanceof Promise ? started.catch(fail) : started;
    } catch (error) {
      return fail(error);
    }
  }

  #create(definition: Definition, needed: Instance[]): MaybePromise<Instance> {
    const end = trace?.('start', definition.name);
    const bean = definition.create(
      needed.map((instance) => instance.bean),
      this,
    );
    if (definition.awaited || definition.postConstruct) return initialize(definition, bean).finally(end);
    end?.();
    return { bean };
  }
}

async function initialize(definition: Definition, created: unknown): Promise<Instance> {
  const bean = definition.awaited ? await created : created;
  for (const method of definition.postConstruct ?? []) await callMethod(bean, method, []);
  return { bean };
}

/** Like `Promise.all`, but reports a failure only once all have ended: nothing is frozen half-started. */
async function settle<T>(attempts: MaybePromise<T>[]): Promise<T[]> {
  await Promise.allSettled(attempts);
  return Promise.all(attempts);
}
