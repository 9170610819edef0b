import { Component, PreDestroy, Value } from 'thaw';

/** Tells the test what happened, in the one way that every platform has. The test may keep a call waiting. */
@Component()
export class Recorder {
  constructor(@Value('${recorder}') private url: string) {}

  async record(name: string, value?: unknown) {
    const response = await fetch(this.url, { method: 'POST', body: JSON.stringify({ name, value }) });
    await response.text();
  }

  @PreDestroy()
  close() {
    return this.record('destroyed');
  }
}
