/** The files of a new project, apart from package.json. `name` holds only letters, digits and hyphens. */
export function templates(name: string): Record<string, string> {
  return {
    'src/app.ts': `import { Application } from 'thaw';

// Thaw scans this file's folder, and those under it.
@Application()
export class App {}
`,
    'src/greeter.ts': `import { Handler, Service, Value } from 'thaw';

@Service()
export class Greeter {
  constructor(@Value('\${greeting.word}') private word: string) {}

  // A function of its own: npx thaw invoke greet --data '{"name":"Ada"}'
  @Handler()
  greet({ name }: { name: string }) {
    return { message: \`\${this.word}, \${name}.\` };
  }
}
`,
    'src/hello-controller.ts': `import { Controller, Get, Param } from 'thaw/web';
import type { Greeter } from './greeter';

@Controller('/hello')
export class HelloController {
  constructor(private greeter: Greeter) {}

  // npx thaw invoke GET /hello/Ada
  @Get('/:name')
  hello(@Param('name') name: string) {
    return this.greeter.greet({ name });
  }
}
`,
    'src/app.test.ts': `import { boot } from 'thaw/testing';
import { expect, test } from 'vitest';

test('the greeting is configurable', async () => {
  const app = await boot({ properties: { 'greeting.word': 'Welcome' } });
  expect(await app.invoke('greet', { name: 'Ada' })).toEqual({ message: 'Welcome, Ada.' });
  await app.close();
}, 30_000);
`,
    'application.yml': `greeting:
  word: Hello
`,
    'serverless.yml': `service: '${name}'

provider:
  name: aws
  runtime: nodejs24.x

# The plugin builds the app and declares each of its functions.
plugins:
  - thaw/serverless
`,
    'tsconfig.json': `{
  "compilerOptions": {
    "target": "es2023",
    "lib": ["es2023"],
    "module": "preserve",
    "types": ["node"],
    "strict": true,
    "experimentalDecorators": true,
    "noEmit": true,
    "skipLibCheck": true
  },
  "include": ["src"]
}
`,
  };
}

export const IGNORED = ['node_modules/', '.thaw/', '.serverless/', '.env'];

export const SCRIPTS = {
  dev: 'thaw dev',
  build: 'thaw build',
  test: 'tsc && vitest run',
  package: 'serverless package',
  deploy: 'serverless deploy',
};

/** osls is the open fork of the Serverless Framework, and needs no account. Of vitest, npm picks what suits the Node. */
export function devDependencies(typescript: string): Record<string, string> {
  return { '@types/node': '^22.0.0', serverless: 'npm:osls@^4.0.0', typescript, vitest: '^4.0.0 || ^5.0.0' };
}
