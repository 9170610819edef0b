import type { Field, Shape } from '../../../snapshot/shape.ts';
import type { PropertyBinding } from '../../../snapshot/snapshot.ts';

// Thaw's own keys, described as an app's are, so that they are checked and completed in the same way.

const TEXT: Shape = { kind: 'string' };
const FLAG: Shape = { kind: 'boolean' };
const TEXTS: Shape = { kind: 'array', item: TEXT };

function group(fields: Record<string, [shape: Shape, description?: string]>): Shape {
  const field = ([name, [shape, description]]: [string, [Shape, string?]]): Field => ({
    name,
    shape,
    optional: true,
    docs: { description },
  });
  return { kind: 'object', fields: Object.entries(fields).map(field) };
}

const SWITCH_LIST: Shape = {
  kind: 'array',
  item: {
    kind: 'object',
    fields: [
      { name: 'key', shape: TEXT, optional: false },
      {
        name: 'values',
        shape: TEXTS,
        optional: false,
        constraints: [{ check: 'notEmpty', message: 'must not be empty' }],
      },
    ],
  },
};

export const SWITCHES: PropertyBinding = {
  key: 'thaw.snapshot.switches',
  type: { root: SWITCH_LIST, definitions: [] },
  optional: true,
};

const root = group({
  profiles: [
    group({
      active: [TEXTS, 'The profiles in force. The last wins.'],
      include: [TEXTS, 'Profiles that are in force as well, below the active ones.'],
      default: [TEXTS, 'The profiles in force when none is active.'],
      group: [{ kind: 'record', value: TEXTS }, 'For a profile, the others that it brings along.'],
    }),
  ],
  config: [
    group({
      name: [TEXTS, "The files' name, in place of 'application'. Only on the command line."],
      location: [TEXTS, 'The files and folders to read, in place of the usual ones. Only on the command line.'],
      import: [TEXTS, "Further files, which beat this one. 'optional:' allows one to be missing."],
      activate: [group({ onProfile: [TEXTS, 'A profile expression, without which this document does not apply.'] })],
    }),
  ],
  autoconfigure: [
    group({
      enabled: [FLAG, 'Whether any auto-configuration applies.'],
      exclude: [TEXTS, 'The auto-configurations to leave out, each by its name or as package#Name.'],
    }),
  ],
  main: [
    group({
      allowBeanDefinitionOverriding: [FLAG, 'Whether a bean may take the place of an earlier one of its name.'],
      bannerMode: [{ kind: 'enum', values: ['console', 'off'] }, 'Whether local runs print banner.txt.'],
    }),
  ],
  snapshot: [group({ switches: [SWITCH_LIST, 'Keys that add or remove beans, with the values to build for.'] })],
  runtime: [group({ node: [{ kind: 'number' }, 'The major version of Node that the artifact will run on.'] })],
  bindings: [{ kind: 'record', value: { kind: 'any' } }, 'The platform resources that the app has, by name.'],
  secrets: [group({ ttl: [{ kind: 'duration' }, 'How long a fetched secret is kept. The default is 5m.'] })],
});

export const OWN_KEYS: PropertyBinding = { key: 'thaw', type: { root, definitions: [] }, optional: true };
