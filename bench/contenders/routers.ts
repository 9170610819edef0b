import { instanceName, type Route } from '../apps/app.ts';
import type { Contender } from './contender.ts';
import { callOf, each, importChecks, importInstances, wiredByHand } from './source.ts';

// Neither has a container, so their services are wired by hand.

function middyRoute(route: Route): string {
  const call = callOf(route, instanceName(route.service), 'event.pathParameters.id', 'event.body');
  const handler = `async (event) => json(await ${call})`;
  return route.body
    ? `{ method: 'POST', path: '/${route.prefix}', handler: middy().use(httpJsonBodyParser()).handler(${handler}) }`
    : `{ method: 'GET', path: '/${route.prefix}/{id}', handler: ${handler} }`;
}

export const MIDDY: Contender = {
  name: 'Middy',
  kind: 'framework',
  write: (app) => ({
    ...wiredByHand(app),
    'src/index.ts': `
      import middy from '@middy/core';
      import httpErrorHandler from '@middy/http-error-handler';
      import httpJsonBodyParser from '@middy/http-json-body-parser';
      import httpRouterHandler from '@middy/http-router';
      ${importInstances(app)}
      ${importChecks(app.routes)}
      const json = (value) => ({ statusCode: 200, headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) });
      export const handler = middy().use(httpErrorHandler()).handler(httpRouterHandler([${app.routes.map(middyRoute)}]));`,
  }),
};

function honoRoute(route: Route): string {
  const call = callOf(route, instanceName(route.service), `c.req.param('id')`, 'await c.req.json()');
  const path = route.body ? `post('/${route.prefix}'` : `get('/${route.prefix}/:id'`;
  return `app.${path}, async (c) => c.json(await ${call}));`;
}

export const HONO: Contender = {
  name: 'Hono',
  kind: 'framework',
  write: (app) => ({
    ...wiredByHand(app),
    'src/index.ts': `
      import { Hono } from 'hono';
      import { handle } from 'hono/aws-lambda';
      ${importInstances(app)}
      ${importChecks(app.routes)}
      const app = new Hono();
      ${each(app.routes, honoRoute)}
      export const handler = handle(app);`,
  }),
};
