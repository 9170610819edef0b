/** Times modules by the marks of a probed build: one where a chunk begins to run, and one where each module ends. */
export class ModuleTimes {
  readonly all: [name: string, milliseconds: number][] = [];
  #last: number | undefined;

  mark(module?: string): void {
    const now = performance.now();
    if (module) this.all.push([module, now - (this.#last ?? now)]);
    this.#last = performance.now();
  }

  /** Something other than a module is about to run, and its time must not go to the next. */
  pause(): void {
    this.#last = undefined;
  }
}
