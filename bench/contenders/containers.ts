import { type App, instanceName } from '../apps/app.ts';
import type { Contender } from './contender.ts';
import { each, importClasses, mapRouter, serviceFiles } from './source.ts';

// Each resolves a route's service on its first request, so it creates only what that needs.

const importHeads = ({ routes }: App) => importClasses(routes.map(({ service }) => service));

export const TSYRINGE: Contender = {
  name: 'tsyringe',
  kind: 'container',
  metadata: true,
  write: (app) => ({
    ...serviceFiles(app, { imports: `import { singleton } from 'tsyringe';`, decorator: '@singleton()' }),
    'src/index.ts': `
      import 'reflect-metadata';
      import { container } from 'tsyringe';
      ${importHeads(app)}
      ${mapRouter(app, ({ service }) => `container.resolve(${service})`)}`,
  }),
};

export const INVERSIFY: Contender = {
  name: 'Inversify',
  kind: 'container',
  metadata: true,
  write: (app) => ({
    ...serviceFiles(app, { imports: `import { injectable } from 'inversify';`, decorator: `@injectable('Singleton')` }),
    'src/index.ts': `
      import { Container } from 'inversify';
      ${importHeads(app)}
      const container = new Container({ autobind: true });
      ${mapRouter(app, ({ service }) => `container.get(${service})`)}`,
  }),
};

export const AWILIX: Contender = {
  name: 'Awilix',
  kind: 'container',
  write: (app) => ({
    ...serviceFiles(app, {
      imported: (need) => `type ${need}`,
      construct: ({ needs }) =>
        `constructor({ ${needs.map(instanceName)} }) { ${each(needs.map(instanceName), (name) => `this.${name} = ${name};`)} }`,
    }),
    'src/index.ts': `
      import { asClass, createContainer } from 'awilix';
      ${importClasses(app.services.map(({ name }) => name))}
      const container = createContainer({ strict: true });
      container.register({ ${app.services.map(({ name }) => `${instanceName(name)}: asClass(${name}).singleton()`)} });
      ${mapRouter(app, ({ service }) => `container.resolve('${instanceName(service)}')`)}`,
  }),
};
