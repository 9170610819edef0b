import { beforeAll, describe, expect, test } from 'vitest';
import { built, resultOf } from '../support/project.ts';

const LOG = {
  'src/log.ts':
    'export const log: string[] = []; export const pause = () => new Promise((done) => setTimeout(done, 5));',
};

describe('on first need', () => {
  const bean = (name, parameters = '', imports = '') => `
    import { log, pause } from './log'; ${imports}
    @Service() export class ${name} {
      constructor(${parameters}) { log.push('created ${name}'); }
      @PostConstruct() start() { return pause(); }
    }`;
  let project;
  beforeAll(async () => {
    project = await built({
      ...LOG,
      'tsconfig.json': '{ "compilerOptions": { "verbatimModuleSyntax": true } }',
      'src/shared.ts': bean('Shared'),
      'src/left.ts': bean('Left', 'shared: Shared', `import { Shared } from './shared';`),
      'src/right.ts': bean('Right', 'shared: Shared', `import { Shared } from './shared';`),
      'src/mailer.ts': bean('Mailer'),
      'src/unused.ts': bean('Unused'),
      'src/index.ts': `export * from './left'; export * from './right'; export * from './mailer';`,
      'src/left-api.ts': `
        import { Left, Mailer } from './index'; import { log } from './log';
        @Controller('/left') export class LeftApi {
          constructor(left: Left, private mailer: Lazy<Mailer>) {}
          @Get() show() { return log; }
          @Get('/mail') async mail() { await this.mailer.get(); return log; }
        }`,
      'src/right-api.ts': `
        import { Right } from './index'; import { log } from './log';
        @Controller('/right') export class RightApi { constructor(right: Right) {} @Get() show() { return log; } }`,
    });
  });

  test('a bean that the invocation does not need is not created, and its module is not read', async () => {
    const instance = project.start();
    expect(await instance.get('/left')).toEqual(['created Shared', 'created Left']);
    expect(instance.loadedCode).toContain('created Left');
    expect(instance.loadedCode).not.toMatch(/created (Right|Mailer|Unused)/);
  });

  test('a request with no route loads no bean', async () => {
    const instance = project.start();
    await instance.get('/nowhere');
    expect(instance.loadedCode).not.toContain('created');
  });

  test('a lazy bean is read when it is asked for', async () => {
    const instance = project.start();
    expect(await instance.get('/left/mail')).toContain('created Mailer');
    expect(instance.loadedCode).toContain('created Mailer');
  });

  test('concurrent invocations create each bean once', async () => {
    const instance = project.start();
    await Promise.all(
      Array.from({ length: 90 }, (_, index) => instance.get(['/left', '/right', '/left/mail'][index % 3])),
    );
    expect((await instance.get('/left')).sort()).toEqual([
      'created Left',
      'created Mailer',
      'created Right',
      'created Shared',
    ]);
  });
});

test('async starts are awaited in dependency order, and independent ones overlap', async () => {
  const result = await resultOf({
    ...LOG,
    'src/main.ts': `
      import { log, pause } from './log';
      class Db {} class Cache {}
      @Configuration() export class Data {
        @Bean() async db() { log.push('db begins'); await pause(); log.push('db ends'); return new Db(); }
        @Bean() async cache() { log.push('cache begins'); await pause(); log.push('cache ends'); return new Cache(); }
      }
      @Service() export class Store {
        constructor(db: Db, cache: Cache) { log.push('store gets ' + [db instanceof Db, cache instanceof Cache]); }
        @PostConstruct() async warm() { await pause(); log.push('store is warm'); }
      }
      @Service() export class Main { constructor(store: Store) { log.push('main'); } @Handler() run() { return log; } }`,
  });
  expect(result).toEqual([
    'db begins',
    'cache begins',
    'db ends',
    'cache ends',
    'store gets true,true',
    'store is warm',
    'main',
  ]);
});

test("@PostConstruct runs base class first, once if overridden, and on a @Bean method's result", async () => {
  const result = await resultOf({
    ...LOG,
    'src/main.ts': `
      import { log, pause } from './log';
      class Client { @PostConstruct() connect() { log.push('client'); } }
      @Configuration() export class Clients { @Bean() client() { return new Client(); } }
      abstract class Base {
        @PostConstruct() async first() { await pause(); log.push('base'); }
        @PostConstruct() second() { log.push('overridden'); }
      }
      @Service() export class Main extends Base {
        constructor(client: Client) { super(); }
        @PostConstruct() private third() { log.push('own'); }
        second() { log.push('override'); }
        @Handler() run() { return log; }
      }`,
  });
  expect(result).toEqual(['client', 'base', 'override', 'own']);
});

test('a bean with a then method is injected as it is', async () => {
  const result = await resultOf(`
    @Service() export class Builder { @PostConstruct() async start() {} then(resolve) { resolve('unwrapped'); } }
    @Service() export class Main { constructor(private b: Builder) {} @Handler() run() { return this.b instanceof Builder; } }`);
  expect(result).toBe(true);
});

describe('a failed start', () => {
  test.each([
    ['a constructor', '@Service() export class Db { constructor() { flaky(); } }'],
    ['@PostConstruct', '@Service() export class Db { @PostConstruct() async connect() { await pause(); flaky(); } }'],
    [
      'a @Bean method',
      'class Db {} @Configuration() export class Data { @Bean() async db() { flaky(); return new Db(); } }',
    ],
  ])('in %s names the bean and its chain, and the next invocation tries only that again', async (_, db) => {
    const project = await built({
      ...LOG,
      'src/main.ts': `
        import { log, pause } from './log';
        function flaky() { if (log.push('db') && log.filter((entry) => entry === 'db').length === 1) throw new Error('refused'); }
        ${db}
        @Service() export class Slow { @PostConstruct() async start() { await pause(); log.push('slow'); } }
        @Service() export class Reader { constructor(db: Db) {} }
        @Service() export class Writer { constructor(db: Db) {} }
        @Service() export class Main { constructor(r: Reader, w: Writer, s: Slow) {} @Handler() run() { return log.toSorted(); } }`,
    });
    const instance = project.start('run');
    await expect(instance.invoke()).rejects.toMatchObject({
      name: 'BeanStartError',
      message: "Bean 'db' failed to start (main -> reader -> db): refused",
    });
    expect(await instance.invoke()).toEqual(['db', 'db', 'slow']);
  });

  test('behind a route is a 500 that reveals nothing, and the log has the chain and the cause', async () => {
    const project = await built(`
      let attempts = 0;
      @Service() export class Db { constructor() { if (++attempts === 1) throw new Error('password refused'); } }
      @Controller() export class Api { constructor(db: Db) {} @Get() show() { return attempts; } }`);
    const instance = project.start();
    expect(await instance.get('/')).toEqual({ title: 'Internal Server Error', status: 500 });
    expect(instance.logs).toContain(
      "GET / failed in invocation invocation-1: BeanStartError: Bean 'db' failed to start (api -> db)",
    );
    expect(instance.logs).toMatch(/\[cause\]: Error: password refused\n.*src\/main\.ts:3:/);
    expect(await instance.get('/')).toBe(2);
  });

  test("at a module's top level names the bean that was being loaded", async () => {
    const project = await built({
      'src/mailer.ts': `throw new Error('no templates'); @Service() export class Mailer {}`,
      'src/main.ts': `
        import type { Mailer } from './mailer';
        @Service() export class Main { constructor(private m: Lazy<Mailer>) {} @Handler() run() { return this.m.get(); } }`,
    });
    await expect(project.start('run').invoke()).rejects.toThrow("Bean 'mailer' failed to start: no templates");
  });

  test.each([
    ['directly', 'constructor(egg: Egg) {}'],
    [
      'through another Lazy',
      'constructor(private egg: Lazy<Egg>) {} @PostConstruct() start() { return this.egg.get(); }',
    ],
  ])('is what closing a lazy cycle %s during start-up gives, not a hang', async (_, hen) => {
    const source = `
      @Service() export class Hen { ${hen} }
      @Service() export class Egg {
        constructor(private hen: Lazy<Hen>) {}
        @PostConstruct() start() { return this.hen.get(); }
        @Handler() run() {}
      }`;
    await expect(resultOf(source)).rejects.toThrow(/asked for '\w+' while starting/);
  });
});

test('a handler gets the event as it came and the platform context, under its kebab-case name', async () => {
  const project = await built(`
    @Service() export class Main {
      @Handler() sendHTTPReport(event: unknown, context: { awsRequestId: string }) { return [event, context.awsRequestId]; }
      @Handler({ name: 'other' }) fail() { throw new RangeError('too far'); }
    }`);
  expect(await project.start('send-http-report').invoke([1, null])).toEqual([[1, null], 'invocation-1']);
  await expect(project.start('other').invoke()).rejects.toMatchObject({ name: 'RangeError', message: 'too far' });
});
