export interface Greeter {
  greet(name: string): string;
}

export class PoliteGreeter implements Greeter {
  constructor(private salutation: string) {}

  greet(name: string): string {
    return `${this.salutation}, ${name}.`;
  }
}
