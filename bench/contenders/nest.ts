import type { App, Files, Route } from '../apps/app.ts';
import type { Contender } from './contender.ts';
import { callOf, each, importChecks, importClasses, mapRouter, serviceFiles } from './source.ts';

function controller(route: Route, index: number): string {
  const method = route.body
    ? `@Post() @HttpCode(200) run(@Body() body: unknown)`
    : `@Get(':id') run(@Param('id') id: string)`;
  return `
    @Controller('${route.prefix}')
    class Controller${index} {
      constructor(private service: ${route.service}) {}
      ${method} { return ${callOf(route, 'this.service', 'id', 'body')}; }
    }`;
}

/** The services, and `src/module.ts`, which exports `AppModule`. */
export function nestFiles(app: App, routes: Route[] = app.routes): Files {
  const names = app.services.map(({ name }) => name);
  return {
    ...serviceFiles(app, { imports: `import { Injectable } from '@nestjs/common';`, decorator: '@Injectable()' }),
    'src/module.ts': `
      import { Body, Controller, Get, HttpCode, Module, Param, Post } from '@nestjs/common';
      ${importClasses(names)}
      ${importChecks(routes)}
      ${each(routes, controller)}
      @Module({ controllers: [${routes.map((_, index) => `Controller${index}`)}], providers: [${names}] })
      export class AppModule {}`,
  };
}

export const NEST_STANDALONE: Contender = {
  name: 'NestJS standalone',
  kind: 'container',
  metadata: true,
  write: (app) => ({
    ...nestFiles(app, []),
    'src/index.ts': `
      import { NestFactory } from '@nestjs/core';
      import { AppModule } from './module';
      ${importClasses(app.routes.map(({ service }) => service))}
      const context = await NestFactory.createApplicationContext(AppModule, { logger: false });
      ${mapRouter(app, ({ service }) => `context.get(${service})`)}`,
  }),
};

export const NEST_ON_EXPRESS: Contender = {
  name: 'NestJS on Express',
  kind: 'framework',
  metadata: true,
  write: (app) => ({
    ...nestFiles(app),
    'src/index.ts': `
      import serverlessExpress from '@codegenie/serverless-express';
      import { NestFactory } from '@nestjs/core';
      import { ExpressAdapter } from '@nestjs/platform-express';
      import { AppModule } from './module';
      const app = await NestFactory.create(AppModule, new ExpressAdapter(), { logger: false });
      await app.init();
      export const handler = serverlessExpress({ app: app.getHttpAdapter().getInstance() });`,
  }),
};
