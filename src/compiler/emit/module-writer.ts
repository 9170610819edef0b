import type { ModuleExport } from '../../snapshot/module-export.ts';
import { type ProjectPaths, relative } from '../project-paths.ts';

/** A module that the build writes. */
export interface GeneratedModule {
  code: string;
  /** The classes that it imports and the app does not export. */
  unexported: ModuleExport[];
}

/** Every piece of the app's text enters generated code through here, so it stays text. */
export function quote(value: unknown): string {
  return JSON.stringify(value);
}

/** The name under which the build exports a class that the app does not. */
export function exposedName({ name }: ModuleExport): string {
  return `__thaw_${name}`;
}

/** Gathers a generated module's imports while its body is written. Each method gives an expression. */
export class ModuleWriter {
  readonly #paths: ProjectPaths;
  readonly #imports = new Map<string, string>();
  readonly #unexported: ModuleExport[] = [];

  constructor(paths: ProjectPaths) {
    this.#paths = paths;
  }

  import(specifier: string, name = 'default'): string {
    const key = `{ ${name} as # } from ${quote(specifier)}`;
    const local = this.#imports.get(key) ?? `$${this.#imports.size}`;
    this.#imports.set(key, local);
    return local;
  }

  /** One of Thaw's own exports, by its path under `src`. */
  runtime(module: string, name: string): string {
    return this.import(`thaw:lib/src/${module}`, name);
  }

  class(reference: ModuleExport): string {
    if (reference.unexported) this.#unexported.push(reference);
    const file = relative(this.#paths.root, this.#paths.absolute(reference.module));
    return this.import(`./${file}`, reference.unexported ? exposedName(reference) : reference.name);
  }

  /** Snapshot data as a literal, with the class itself wherever a shape names one. */
  data(value: unknown): string {
    if (Array.isArray(value)) return `[${value.map((item) => this.data(item))}]`;
    if (typeof value !== 'object' || value === null) return quote(value);
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return `{${entries.map(([key, item]) => `${quote(key)}:${key === 'class' ? this.class(item) : this.data(item)}`)}}`;
  }

  finish(body: string): GeneratedModule {
    const imports = [...this.#imports].map(([key, local]) => `import ${key.replace('#', () => local)};\n`);
    return { code: imports.join('') + body, unexported: this.#unexported };
  }
}
