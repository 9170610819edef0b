import type Handlebars from 'handlebars';
import { type FallbackHandler, View, type ViewResolver, type WebRequest } from 'thaw/web';
import { HELPERS, type TemplateHelper } from './template-helpers.ts';

/** What the build made of `templates/`. A page's module has its own template and its partials, by name. */
interface Compiled {
  runtime: typeof Handlebars;
  pages: Map<string, () => Promise<{ default: [string, TemplateSpecification][] }>>;
}

export class Templates implements ViewResolver {
  readonly #engine: typeof Handlebars;
  readonly #pages: Compiled['pages'];
  readonly #loaded = new Set<string>();

  constructor({ runtime, pages }: Compiled, own: Map<string, TemplateHelper>) {
    this.#engine = runtime.create();
    this.#pages = pages;
    for (const [name, helper] of [...Object.entries(HELPERS), ...own]) {
      // Handlebars passes its options last.
      this.#engine.registerHelper(name, (...args) => helper.apply(args.slice(0, -1), args.at(-1).data.request));
    }
  }

  async render(name: string, model: object, request: WebRequest): Promise<string | undefined> {
    const load = this.#pages.get(name);
    if (!load) return undefined;
    if (!this.#loaded.has(name)) {
      for (const [part, spec] of (await load()).default)
        this.#engine.registerPartial(part, this.#engine.template(spec));
      this.#loaded.add(name);
    }
    const template = this.#engine.partials[name] as Handlebars.TemplateDelegate;
    // Templates are the app's own code, so they may read a class's getters.
    return template({ ...request.attributes, ...model }, { data: { request }, allowProtoPropertiesByDefault: true });
  }
}

/** It comes after the static files, whose `index.html` wins. */
export class WelcomePage implements FallbackHandler {
  handle({ method, path }: WebRequest): View | undefined {
    return path === '/' && (method === 'GET' || method === 'HEAD') ? new View('index') : undefined;
  }
}
