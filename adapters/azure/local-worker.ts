import type { HostEvent } from './local-events.ts';

// Stands in for `@azure/functions-core`, which Azure's worker supplies. The library in the artifact is the real one.

interface Registered {
  metadata: { name: string; bindings: Record<string, { type: string; direction: string }> };
  callback: unknown;
}

interface Model {
  getCapabilities?(defaults: object): Promise<{ HttpUri?: string }>;
  getInvocationModel(core: object): {
    getArguments(): Promise<{ context: unknown; inputs: unknown[] }>;
    invokeFunction(context: unknown, inputs: unknown[], callback: unknown): Promise<unknown>;
    getResponse(context: unknown, result: unknown): Promise<{ returnValue?: unknown }>;
  };
}

export class LocalWorker {
  readonly #functions = new Map<string, Registered>();
  readonly #hooks: [name: string, callback: (context: object) => unknown][] = [];
  #model: Model | undefined;
  /** Where the library takes requests, if it streams them. */
  httpUri: string | undefined;

  /** Make it before the artifact loads. */
  constructor() {
    const core = {
      setProgrammingModel: (model: Model) => {
        this.#model = model;
      },
      registerFunction: (metadata: Registered['metadata'], callback: unknown) =>
        this.#functions.set(metadata.name, { metadata, callback }),
      registerHook: (name: string, callback: () => unknown) => this.#hooks.push([name, callback]),
      log,
    };
    // The worker, too, hands it over by intercepting `require`.
    const loader = process.getBuiltinModule('node:module') as unknown as { _load(...args: unknown[]): unknown };
    const load = loader._load;
    loader._load = (name, ...rest) => (name === '@azure/functions-core' ? core : load(name, ...rest));
  }

  async start(): Promise<void> {
    await this.runHooks('appStart');
    this.httpUri = (await this.#model?.getCapabilities?.({}))?.HttpUri;
  }

  async runHooks(when: 'appStart' | 'appTerminate'): Promise<void> {
    for (const [name, callback] of this.#hooks) if (name === when) await callback({ hookData: {}, appHookData: {} });
  }

  triggerOf(name: string): { name: string; type: string } {
    const bindings = Object.entries(this.#functions.get(name)?.metadata.bindings ?? {});
    const [key, binding] = bindings.find(([, { type }]) => type.endsWith('Trigger')) ?? [];
    if (!key || !binding) throw new Error(`The artifact did not register the function '${name}'.`);
    return { name: key, type: binding.type };
  }

  async invoke(name: string, invocationId: string, event: HostEvent, traceParent?: string): Promise<unknown> {
    const inputData = [{ name: this.triggerOf(name).name, data: event.data }];
    const { metadata, callback } = this.#functions.get(name) as Registered;
    const request = { inputData, triggerMetadata: event.triggerMetadata ?? {}, traceContext: { traceParent } };
    const invocation = (this.#model as Model).getInvocationModel({ invocationId, metadata, request, log });
    const { context, inputs } = await invocation.getArguments();
    const result = await invocation.invokeFunction(context, inputs, callback);
    return (await invocation.getResponse(context, result)).returnValue;
  }
}

function log(_level: string, category: string, message: string): void {
  if (category === 'user') console.log(message);
}
