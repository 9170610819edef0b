import type { Route } from '../apps/app.ts';
import type { Contender } from './contender.ts';
import { serviceFiles } from './source.ts';

function controller({ prefix, service, method, body }: Route, index: number): string {
  const run = body
    ? `@Post() run(@Body() body: ${body.type}) { return this.service.${method}(body); }`
    : `@Get('/:id') run(@Param('id') id: string) { return this.service.${method}(id); }`;
  return `
    import { Body, Controller, Get, Param, Post } from 'thaw/web';
    import { ${service} } from './${service}';
    ${body ? `import type { ${body.type} } from '${body.from}';` : ''}

    @Controller('/${prefix}')
    export class Controller${index} {
      constructor(private service: ${service}) {}
      ${run}
    }`;
}

export const THAW: Contender = {
  name: 'Thaw',
  kind: 'thaw',
  write: (app) => ({
    ...serviceFiles(app, { imports: `import { Service } from 'thaw';`, decorator: '@Service()' }),
    ...Object.fromEntries(app.routes.map((route, index) => [`src/Controller${index}.ts`, controller(route, index)])),
    'src/app.ts': `import { Application } from 'thaw';\n@Application()\nexport class App {}\n`,
    ...app.thawFiles,
  }),
};
