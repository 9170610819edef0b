import { type App, type Files, instanceName, type Route } from '../apps/app.ts';
import { nestFiles } from './nest.ts';
import { callOf, each, importInstances, wiredByHand } from './source.ts';

/** An existing app, whose `src/server.ts` exports it by default, and the adapters that can run it on Lambda. */
export interface Framework {
  name: string;
  write(app: App): Files;
  metadata?: true;
  /** By name, the `src/index.ts` for each. */
  adapters: Record<string, string>;
}

const adapter = (from: string, argument: string, before = '') =>
  `import adapt from '${from}'; import app from './server'; ${before} export const handler = adapt(${argument});`;

const THAW_LIBRARY = {
  'Thaw, wrap(app)': `import { wrap } from 'thaw/lambda'; import app from './server'; export const handler = wrap(app);`,
};

const call = (route: Route) => callOf(route, instanceName(route.service), 'req.params.id', 'req.body');
const NEST_INSTANCE = 'app.getHttpAdapter().getInstance()';

export const FRAMEWORKS: Framework[] = [
  {
    name: 'Express',
    write: (app) => ({
      ...wiredByHand(app),
      'src/server.ts': `import express from 'express';
        ${importInstances(app)}
        const app = express();
        ${each(app.routes, (route) => `app.get('/${route.prefix}/:id', (req, res) => void res.json(${call(route)}));`)}
        export default app;`,
    }),
    adapters: {
      ...THAW_LIBRARY,
      'serverless-http': adapter('serverless-http', 'app'),
      'serverless-express': adapter('@codegenie/serverless-express', '{ app }'),
    },
  },
  {
    name: 'Fastify',
    write: (app) => ({
      ...wiredByHand(app),
      'src/server.ts': `import fastify from 'fastify';
        ${importInstances(app)}
        const app = fastify();
        ${each(app.routes, (route) => `app.get('/${route.prefix}/:id', async (req) => ${call(route)});`)}
        export default app;`,
    }),
    adapters: {
      ...THAW_LIBRARY,
      'serverless-http': adapter('serverless-http', 'app'),
      '@fastify/aws-lambda': adapter('@fastify/aws-lambda', 'app'),
    },
  },
  {
    name: 'NestJS',
    metadata: true,
    write: (app) => ({
      ...nestFiles(app),
      'src/server.ts': `import { NestFactory } from '@nestjs/core';
        import { ExpressAdapter } from '@nestjs/platform-express';
        import { AppModule } from './module';
        export default await NestFactory.create(AppModule, new ExpressAdapter(), { logger: false });`,
    }),
    adapters: {
      ...THAW_LIBRARY,
      'serverless-http': adapter('serverless-http', NEST_INSTANCE, 'await app.init();'),
      'serverless-express': adapter('@codegenie/serverless-express', `{ app: ${NEST_INSTANCE} }`, 'await app.init();'),
    },
  },
];
