import { expect, test } from 'vitest';
import { built, errorsOf, resultOf } from '../support/project.ts';

const LOG = 'const log: string[] = []; const pause = (ms = 2) => new Promise((done) => setTimeout(done, ms));';

test('a prototype is new for each injection and each get()', async () => {
  const result = await resultOf(`let made = 0;
    @Component() @Scope('prototype') class Id { n = ++made; }
    @Service() export class Main {
      constructor(private a: Id, private b: Id, private more: Lazy<Id>, private all: Lazy<Id[]>) {}
      @Handler() async run() { return [this.a, this.b, await this.more.get(), await this.more.get(), ...(await this.all.get()), ...(await this.all.get())].map(({ n }) => n); }
    }`);
  expect(result).toEqual([1, 2, 3, 4, 5, 6]);
});

test('an invocation-scoped bean is one for each invocation, and nothing crosses between concurrent ones', async () => {
  const project = await built(`${LOG}
    @Component() @Scope('invocation') class Work { user = ''; @PostConstruct() async open() { await pause(); } }
    @Service() class Audit { constructor(private work: Lazy<Work>) {} async user() { return (await this.work.get()).user; } }
    @Controller() @Scope('invocation') export class Api {
      constructor(private work: Work, private audit: Audit) {}
      @Get('/:user') async show(@Param() user: string) { this.work.user = user; await pause(user.length); return [await this.audit.user()]; }
    }`);
  const instance = project.start();
  const users = Array.from({ length: 200 }, (_, index) => `${index}`.repeat(1 + (index % 4)));
  expect((await Promise.all(users.map((user) => instance.get(`/${user}`)))).flat()).toEqual(users);
});

test('it is disposed after each invocation, in reverse order, even one that throws', async () => {
  const project = await built(`${LOG}
    @Component() @Scope('invocation') class Connection { @PreDestroy() close() { log.push('connection'); } }
    @Component() @Scope('invocation') class Transaction { constructor(c: Connection) {} @PreDestroy() async end() { await pause(); log.push('transaction'); throw new Error('ignored'); } }
    @Service() export class Main {
      constructor(private transaction: Lazy<Transaction>) {}
      @Handler() async run({ fail }: any) { await this.transaction.get(); if (fail) throw new Error('failed'); return [...log]; }
    }`);
  const instance = project.start('run');
  await expect(instance.invoke({ fail: true })).rejects.toThrow('failed');
  expect(await instance.invoke()).toEqual(['transaction', 'connection']);
  expect(instance.logs).toContain("Bean 'transaction' failed in end(): Error: ignored");
});

test('asking for one after its invocation has ended is a clear error', async () => {
  const project = await built(`${LOG} let late: unknown;
    @Component() @Scope('invocation') class Work {}
    @Service() export class Main {
      constructor(private work: Lazy<Work>) {}
      @Handler() run() { if (late) return late; late = pause(5).then(() => this.work.get()).catch((error) => error.message); return null; }
    }`);
  const instance = project.start('run');
  await instance.invoke();
  expect(await instance.invoke()).toContain("Bean 'work' lives for one invocation");
});

test.each([
  [
    'a singleton that takes an invocation-scoped bean',
    '@Service() class A { constructor(work: Work) {} }',
    'Take it as Lazy<Work>',
  ],
  [
    'one that takes it through a prototype',
    `@Service() @Scope('prototype') class P { constructor(w: Work) {} } @Service() class A { constructor(p: P) {} }`,
    'A -> P -> Work',
  ],
  ['an eager bean that is no singleton', `@Service() @Eager() @Scope('prototype') class A {}`, 'used at start-up'],
  [
    'a runner in the invocation scope',
    `@Service() @Scope('invocation') class A implements ApplicationRunner { run() {} }`,
    'used at start-up',
  ],
  [
    'a prototype with @PreDestroy',
    `@Service() @Scope('prototype') class A { @PreDestroy() close() {} }`,
    'nothing would ever destroy it',
  ],
  ['an unknown scope', `@Service() @Scope('request') class A {}`, "no scope 'request'"],
])('%s is a build error', async (_, source, text) => {
  expect(await errorsOf(`@Component() @Scope('invocation') class Work {} ${source}`)).toMatchObject([
    { code: 'invalid-scope', text: expect.stringContaining(text) },
  ]);
});

test('@Eager starts a bean that nothing needs, and @DependsOn starts one first, before even the parameters', async () => {
  const result = await resultOf(`${LOG}
    @Service() @Eager() class Metrics { constructor() { log.push('metrics'); } }
    @Service() class Schema { @PostConstruct() async migrate() { await pause(); log.push('schema'); } }
    @Service() class Seed { constructor() { log.push('seed'); } }
    @Service() class Store { constructor() { log.push('store'); } }
    @Service() @DependsOn('schema', Seed) export class Main { constructor(store: Store) {} @Handler() run() { return log; } }`);
  expect(result).toEqual(['metrics', 'seed', 'schema', 'store']);
});

test('@DependsOn of an unknown bean, or in a cycle, is a build error', async () => {
  const errors = await errorsOf(
    `@Service() @DependsOn('nobody', 'b') class A {} @Service() @DependsOn('a') class B {}`,
  );
  expect(errors.map(({ code }) => code).sort()).toEqual(['bean-cycle', 'missing-bean']);
});

test('@PreDestroy and destroyMethod run at shutdown, in reverse order, for the beans that started', async () => {
  const project = await built(`${LOG}
    class Pool { open() { console.log('pool opens'); } end() { console.log('pool ends'); } }
    @Configuration() class Data { @Bean({ initMethod: 'open', destroyMethod: 'end' }) pool() { return new Pool(); } }
    @Service() class Idle { @PreDestroy() close() { console.log('idle'); } }
    @Service() export class Main {
      constructor(pool: Pool, idle: Lazy<Idle>) {}
      @EventListener() closing(event: ContextClosedEvent) { console.log('closing'); }
      @PreDestroy() async close() { await pause(); console.log('main ends'); }
      @Handler() run() {}
    }`);
  expect(project.cli(['invoke', 'run']).stderr).toContain('pool opens\nclosing\nmain ends\npool ends\n');
});

test('bean post-processors see beans of their type around @PostConstruct, in order, and may replace them', async () => {
  const result = await resultOf(`${LOG}
    interface Store { id: string }
    @Service() class Helper {}
    @Component() @Order(2) class Wrap implements BeanPostProcessor<Store> {
      postProcessAfterInitialization(store: Store) { return { id: 'cached ' + store.id }; }
    }
    @Component() @Order(1) class Spy implements BeanPostProcessor {
      constructor(helper: Helper) {}
      postProcessBeforeInitialization(_: unknown, name: string) { log.push('before ' + name); }
      async postProcessAfterInitialization(_: unknown, name: string) { log.push('after ' + name); }
    }
    @Service() class Disk implements Store { id = 'disk'; @PostConstruct() init() { log.push('init'); } }
    @Service() export class Main { constructor(private store: Store, helper: Helper) {} @Handler() run() { return [this.store.id, ...log]; } }`);
  expect(result).toEqual(['cached disk', 'before disk', 'init', 'after disk', 'before main', 'after main']);
});

test('the ApplicationContext finds beans by name and class, and explains one that was pruned or left out', async () => {
  const project = await built({
    'src/mailer.ts': `@Service() class Smtp { id = 'smtp code'; } @Service() export class Mailer { constructor(smtp: Smtp) {} }`,
    'src/main.ts': `import type { Mailer } from './mailer';
      abstract class Store {} @Service() class Disk extends Store { id = 'disk'; }
      @Service() class Report {} @Service() @Profile('dev') class Debug {}
      @Service() export class Main {
        constructor(private context: ApplicationContext, disk: Disk, mailer: Lazy<Mailer>) {}
        @Handler() async run({ name }: any) {
          return name ? this.context.getBean(name) : [await this.context.getBean(Store), this.context.beanNames.toSorted(), this.context.environment.activeProfiles];
        }
      }`,
  });
  const instance = project.start('run');
  expect(await instance.invoke()).toEqual([{ id: 'disk' }, ['disk', 'mailer', 'main', 'smtp'], ['default']]);
  expect(instance.loadedCode).not.toContain('smtp code');
  expect(await instance.invoke({ name: 'smtp' })).toEqual({ id: 'smtp code' });
  await expect(instance.invoke({ name: 'report' })).rejects.toThrow(
    "'report' was pruned, as nothing in this function injects it. To keep it, take it as a Lazy<Report>.",
  );
  await expect(instance.invoke({ name: 'debug' })).rejects.toThrow("Debug was left out: @Profile('dev') did not match");
  await expect(instance.invoke({ name: 'nobody' })).rejects.toThrow("There is no bean named 'nobody'.");
});
