import type { Diagnostics, Location } from '../diagnostics.ts';
import { nearest } from '../nearest.ts';
import type { Package } from './installed.ts';

const KEYS = [
  'autoConfigurations',
  'importFilters',
  'importListeners',
  'initializers',
  'listeners',
  'environmentPostProcessors',
  'failureAnalyzers',
];

/** One line of `thaw.factories`, such as `./dist/index.js#GreetingAutoConfiguration`. */
export interface FactoryEntry {
  key: string;
  entry: string;
  owner: Package;
}

export function manifestLocation({ name }: Package): Location {
  return { file: name ? `node_modules/${name}/package.json` : 'package.json', line: 1, column: 1 };
}

export function factoryEntries(owner: Package, diagnostics: Diagnostics): FactoryEntry[] {
  const factories = owner.manifest.thaw?.factories ?? {};
  const refuse = (message: string) => {
    const example = '"thaw": { "factories": { "autoConfigurations": ["./dist/index.js#GreetingAutoConfiguration"] } }';
    diagnostics.error('invalid-factories', manifestLocation(owner), message, `Write it as in ${example}.`);
    return [];
  };
  if (typeof factories !== 'object' || Array.isArray(factories)) return refuse('thaw.factories is not an object.');

  return Object.entries(factories).flatMap(([key, entries]) => {
    // Any other key is a library's own, unless it is all but one of Thaw's.
    const meant = KEYS.includes(key) ? undefined : nearest(key, KEYS);
    if (meant && Math.abs(meant.length - key.length) < 2 && !owner.name) {
      diagnostics.warn(
        'unknown-key',
        manifestLocation(owner),
        `Thaw does not read thaw.factories.${key}.`,
        `Did you mean ${meant}?`,
      );
    }
    if (!Array.isArray(entries)) return refuse(`thaw.factories.${key} is not a list.`);
    return entries.flatMap((entry) =>
      typeof entry === 'string' && /^[^#]+#[^#]+$/.test(entry)
        ? [{ key, entry, owner }]
        : refuse(`${JSON.stringify(entry)} in thaw.factories.${key} is not a module, '#' and a name.`),
    );
  });
}
