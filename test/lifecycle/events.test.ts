import { describe, expect, test } from 'vitest';
import { built, errorsOf, factories, Project, resultOf } from '../support/project.ts';

describe('start-up', () => {
  const app = (extra = '') => ({
    'src/main.ts': `const log: string[] = [];
      export class Init implements ApplicationContextInitializer { initialize(context: ApplicationContext) { log.push('initializer ' + context.environment.activeProfiles); } }
      export class Listener implements ApplicationListener<ApplicationEvent> {
        onApplicationEvent(event: ApplicationEvent) { log.push(event.constructor.name.replace(/^Application|Event$/g, '')); }
      }
      @Service() @Eager() class Pool { constructor() { log.push('eager'); } @PreDestroy() close() { log.push('destroyed'); } }
      @Service() @Order(2) class A implements ApplicationRunner { run() { log.push('runner 2'); } }
      @Service() @Order(1) class B implements ApplicationRunner { async run() { log.push('runner 1'); ${extra} } }
      @Service() export class Main {
        @EventListener() failed({ error }: ApplicationFailedEvent) { log.push('because ' + (error as Error).message); }
        @Handler() run() { return log; }
      }`,
    ...factories({ initializers: ['Init'], listeners: ['Listener'] }),
  });
  const BEFORE = [
    'Starting',
    'EnvironmentPrepared',
    'initializer default',
    'ContextInitialized',
    'Prepared',
    'eager',
    'ContextRefreshed',
    'Started',
    'runner 1',
  ];

  test("fires its events in Spring's order, once, however many invocations arrive together", async () => {
    const instance = (await built(app())).start('run');
    const [, second] = await Promise.all([instance.invoke(), instance.invoke()]);
    expect(second).toEqual([...BEFORE, 'runner 2', 'Ready']);
  });

  test('that fails fires the failed event, destroys what it created, and starts afresh next time', async () => {
    const instance = (await built(app(`if (!log.includes('Failed')) throw new Error('cold');`))).start('run');
    await expect(instance.invoke()).rejects.toThrow('cold');
    expect(await instance.invoke()).toEqual([
      ...BEFORE,
      'Failed',
      'because cold',
      'destroyed',
      ...BEFORE,
      'runner 2',
      'Ready',
    ]);
  });
});

describe("the app's own events", () => {
  const EVENTS = `export const log: string[] = [];
    export interface Audited {} export class OrderEvent {} export class Placed extends OrderEvent implements Audited {} export class Refund {}`;

  test('reach the listeners of their class, its bases and its interfaces, in order; and a listener loads only then', async () => {
    const project = await built({
      'src/events.ts': EVENTS,
      'src/orders.ts': `import { type Audited, log, type OrderEvent, type Placed } from './events';
        @Service() export class Orders {
          @EventListener() @Order(2) base(event: OrderEvent) { log.push('base'); }
          @EventListener() @Order(1) async exact(event: Placed) { await null; log.push('exact'); }
          @EventListener() audited(event: Audited) { log.push('interface'); }
        }`,
      'src/refunds.ts': `import { log, type Refund } from './events';
        @Service() export class Refunds { @EventListener() on(event: Refund) { throw new Error('refund listener'); } }`,
      'src/main.ts': `import { log, OrderEvent, Placed, Refund } from './events';
        @Service() export class Main {
          constructor(private events: ApplicationEventPublisher) {}
          @Handler() async run({ kind }: any) {
            await this.events.publishEvent({ placed: new (class Rush extends Placed {})(), order: new OrderEvent(), refund: new Refund(), namesake: new (class Placed {})() }[kind]);
            return log.splice(0);
          }
        }
        @Service() export class Quiet { @Handler() quiet() {} }`,
    });
    const instance = project.start('run');
    expect(await instance.invoke({ kind: 'placed' })).toEqual(['exact', 'base', 'interface']);
    expect(await instance.invoke({ kind: 'order' })).toEqual(['base']);
    expect(await instance.invoke({ kind: 'namesake' })).toEqual([]);
    expect(instance.loadedCode).not.toContain('refund listener');
    await expect(instance.invoke({ kind: 'refund' })).rejects.toThrow('refund listener');
    expect(project.code('quiet')).not.toContain('refund listener');
  });

  test('that a bean sends to itself while starting are an error, not a hang', async () => {
    const source = `class Ping {} @Service() export class Main {
      constructor(private events: ApplicationEventPublisher) {}
      @PostConstruct() start() { return this.events.publishEvent(new Ping()); }
      @EventListener() on(event: Ping) {} @Handler() run() {} }`;
    await expect(resultOf(source)).rejects.toThrow('while starting');
  });

  test('must be classes, with no generic argument to tell them apart', async () => {
    const generic = 'class Created<T> {} @Service() class A { @EventListener() on(event: Created<string>) {} }';
    expect(await errorsOf(generic)).toMatchObject([{ code: 'invalid-listener' }]);
    expect(await errorsOf('@Service() class A { @EventListener() on(event: { kind: string }) {} }')).toMatchObject([
      { code: 'invalid-listener' },
    ]);
  });
});

test('a banner shows in local runs only, and can be replaced or switched off', () => {
  const project = new Project({
    'src/main.ts': '@Service() export class Main { @Handler() run() {} }',
    'application.yml': 'shop: Tea',
    'banner.txt': '** ${shop} house **\n',
  });
  expect(project.cli(['invoke', 'run']).stderr).toContain('** Tea house **\n');
  expect(project.cli(['invoke', 'run', '--thaw.main.banner-mode=off']).stderr).not.toContain('house');
  expect(Object.values(project.output()).join()).not.toMatch(/house|:: Thaw/);
});

describe('failure analyzers', () => {
  const ANALYZER = `export class Known implements FailureAnalyzer {
    analyze({ name, message }: Error) { return name === 'missing-bean' || message === 'no table' ? { description: 'Seen ' + name, action: 'Fix it.' } : undefined; } }`;
  const withAnalyzer = (source) => ({
    'src/main.ts': `${ANALYZER} ${source}`,
    ...factories({ failureAnalyzers: ['Known'] }),
  });

  test("turn a bean's failure into a description and an action", async () => {
    const instance = (
      await built(
        withAnalyzer(
          `@Service() export class Main { constructor() { throw new Error('no table'); } @Handler() run() {} }`,
        ),
      )
    ).start('run');
    await expect(instance.invoke()).rejects.toThrow('no table');
    expect(instance.logs).toBe('Description: Seen Error\nAction: Fix it.\n');
  });

  test('do the same for a build error', async () => {
    const [{ notes }] = await errorsOf(withAnalyzer('@Service() class A { constructor(date: Date) {} }'));
    expect(notes.slice(-2)).toEqual(['Description: Seen missing-bean', 'Action: Fix it.']);
  });

  test('are built in for common failures of a local run', () => {
    const project = new Project(`import { readFile } from 'node:fs/promises';
      @Controller() export class Api { @PostConstruct() load() { return readFile('rates.json'); } @Get() show() {} }`);
    expect(project.cli(['invoke', 'GET', '/']).stderr).toMatch(
      /Description: A file is missing\..*\nAction: List it in thaw\.build\.assets/,
    );
  });
});
