import { built } from '../support/project.ts';

/** An app whose function `run` gives the value of each key in its event, as an injected `Environment` has it. */
export const READER = {
  'src/main.ts': `@Service() export class Main {
    constructor(private environment: Environment) {}
    @Handler() run(keys: string[]) { return keys.map((key) => (key === 'profiles' ? this.environment.activeProfiles.join() : this.environment.get(key) ?? null)); }
  }`,
};

export async function valuesOf(keys, files, options = {}) {
  return (await built({ ...READER, ...files }, options)).start('run', options).invoke(keys);
}

/** An app whose function `run` gives its `@ConfigurationProperties('shop')` with these fields, as JSON can show them. */
export function settings(fields, rest = '') {
  return {
    'src/main.ts': `${rest}
      @ConfigurationProperties('shop') export class Settings { ${fields} }
      const show = (_: string, value: unknown) => value instanceof Set ? { set: [...value] } : value instanceof Map ? { map: [...value] } : typeof value === 'bigint' ? value + 'n' : value;
      @Service() export class Main { constructor(private settings: Settings) {} @Handler() run() { return JSON.parse(JSON.stringify(this.settings, show)); } }`,
  };
}
