import { instanceName } from '../apps/app.ts';
import type { Contender } from './contender.ts';
import { importInstances, mapRouter, wiredByHand } from './source.ts';

/** The floor: a handler that knows the answer. */
export const EMPTY: Contender = {
  name: 'empty handler',
  kind: 'baseline',
  isEmpty: true,
  write: ({ routes }) => ({
    'src/index.ts': `export const handler = async () => ({ statusCode: 200, body: ${JSON.stringify(JSON.stringify(routes[0]?.answer))} });`,
  }),
};

export const HAND_WIRED: Contender = {
  name: 'hand-wired',
  kind: 'baseline',
  write: (app) => ({
    ...wiredByHand(app),
    'src/index.ts': importInstances(app) + mapRouter(app, ({ service }) => instanceName(service)),
  }),
};

export const HAND_SPLIT: Contender = {
  name: 'hand-wired, one import() a route',
  kind: 'baseline',
  splitting: true,
  write: (app) => ({
    ...wiredByHand(app),
    'src/index.ts': mapRouter(app, ({ service }) => `(await import('./${service}')).${instanceName(service)}`),
  }),
};
