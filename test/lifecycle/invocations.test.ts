import { beforeAll, describe, expect, test } from 'vitest';
import { httpEvent } from '../support/instance.ts';
import { sqsEvent } from '../support/lambda-events.ts';
import { built, Project, run } from '../support/project.ts';

describe('Invocation', () => {
  let project;
  beforeAll(async () => {
    project = await built(`
      @Component() @Scope('invocation') export class Basket { items = new Array(100).fill(0); @PreDestroy() close() {} }
      @Controller() export class Work {
        constructor(private invocation: Invocation, private basket: Lazy<Basket>) {}
        @Handler() async wait() {
          const { signal, deadline, coldStart } = this.invocation;
          await new Promise((resolve) => signal.addEventListener('abort', resolve));
          return { reason: signal.reason.name, hasDeadline: deadline instanceof Date, coldStart };
        }
        @Handler() background() {
          const later = (text: string) => new Promise((resolve) => setTimeout(resolve, 5)).then(() => console.log(text));
          this.invocation.waitUntil(Promise.reject(new Error('Lost cause.')));
          this.invocation.waitUntil(later('first').then(() => this.invocation.waitUntil(later('second'))));
          return 'answered';
        }
        @Get('/') @OnQueue('jobs') async busy() {
          this.invocation.waitUntil(this.basket.get());
          return { aborted: this.invocation.signal.aborted };
        }
      }`);
  });

  test('its signal aborts as the deadline nears', async () => {
    const result = await project.start('wait').invoke({}, { timeout: 200 });
    expect(result).toEqual({ reason: 'TimeoutError', hasDeadline: true, coldStart: true });
  });

  test('work that work adds is finished too, and a failure is only logged', async () => {
    const instance = project.start('background');
    expect(await instance.invoke()).toBe('answered');
    expect(instance.logs).toMatch(
      /Background work failed in invocation invocation-1: Error: Lost cause.*first\nsecond/s,
    );
  });

  test.each([
    ['http', httpEvent('GET', '/'), { statusCode: 200 }],
    ['busy', sqsEvent([{ id: '1', body: '' }]), { batchItemFailures: [] }],
  ])('memory is flat over 100,000 warm invocations of %s', (name, event, expected) => {
    const script = `
      const { handler } = await import('./.thaw/lambda/${name}/index.js');
      let result, id = 0;
      async function heapAfter(count) {
        while (count--) result = await handler(${JSON.stringify(event)}, { awsRequestId: 'id' + id++, getRemainingTimeInMillis: () => 600_000 });
        await new Promise(setImmediate);
        gc();
        return process.memoryUsage().heapUsed;
      }
      const before = await heapAfter(5000);
      console.log(JSON.stringify({ growth: (await heapAfter(100_000)) - before, result }));`;
    const { growth, result } = JSON.parse(
      run(process.execPath, ['--expose-gc', '-e', script], { cwd: project.root }).stdout,
    );
    expect(result).toMatchObject(expected);
    // Less than one pointer for each invocation.
    expect(growth).toBeLessThan(8 * 100_000);
  });
});

describe('Logger', () => {
  let project;
  beforeAll(async () => {
    project = await built({
      'application.yml': 'logging.level: { root: warn, orders: debug }',
      'src/orders/billing/invoices.ts': `
        @Component() export class Invoices {
          constructor(private log: Logger) {}
          send() { this.log.trace('trace'); this.log.debug('debug'); }
        }`,
      'src/main.ts': `
        import { Invoices } from './orders/billing/invoices';
        @Component() export class Main {
          constructor(private log: Logger, private invoices: Invoices) {}
          @Handler() levels() { this.log.info('info'); this.log.warn('warn'); this.invoices.send(); }
          @Handler() awkward() {
            const loop: Record<string, unknown> = { big: 1n };
            loop.self = loop;
            this.log.warn('one\\nERROR forged', { loop, level: 'INFO', password: 'hunter2' });
            this.log.error('Failed', new Error('outer', { cause: new Error('inner') }));
          }
        }`,
    });
  });
  async function logsOf(name, env) {
    const instance = project.start(name, { env });
    await instance.invoke();
    return instance.logs.trimEnd().split('\n');
  }

  test.each([
    [{}, ['Main warn', 'orders.billing.Invoices debug']],
    [{ LOGGING_LEVEL_ROOT: 'info', LOGGING_LEVEL_INVOICES: 'off' }, ['Main info', 'Main warn']],
  ])('the closest level wins, with the variables %j', async (env, expected) => {
    const lines = (await logsOf('levels', env)).map((line) => JSON.parse(line));
    expect(lines.map(({ logger, message }) => `${logger} ${message}`)).toEqual(expected);
  });

  test('a JSON line survives any details, and they cannot forge it', async () => {
    expect((await logsOf('awkward')).map((line) => JSON.parse(line))).toMatchObject([
      {
        level: 'WARN',
        loop: { big: '1', self: '[circular]' },
        password: '******',
        invocationId: 'invocation-1',
        coldStart: true,
      },
      { error: { message: 'outer', stack: expect.stringContaining('src/main.ts'), cause: { message: 'inner' } } },
    ]);
  });

  test('a text line stays one line, and shows causes', async () => {
    const lines = await logsOf('awkward', { LOGGING_FORMAT: 'text' });
    expect(lines[0]).toMatch(/^[\d:.]+ WARN {2}Main: one\\nERROR forged \{/);
    expect(lines).toContain('    Caused by: Error: inner');
  });
});

describe('eager start', () => {
  const app = `
    @Component() export class Pool { @PostConstruct() open() { console.log('opened'); } }
    @Controller() export class Used { @Get('/') get() { return 1; } }
    @Controller() export class Other { constructor(pool: Pool) {} @Get('/other') get() { return 2; } }`;
  let project;
  beforeAll(async () => {
    project = await built(app);
  });
  async function logsOf(from, env) {
    const instance = from.start('http', { env });
    await instance.invoke({ warmer: true });
    return instance.logs;
  }

  test.each([
    [{ AWS_LAMBDA_INITIALIZATION_TYPE: 'on-demand' }, ''],
    [{ AWS_LAMBDA_INITIALIZATION_TYPE: 'provisioned-concurrency' }, 'opened\n'],
    [{ THAW_MAIN_LAZY_INITIALIZATION: 'false' }, 'opened\n'],
  ])('with %j, init prints %j', async (env, logs) => {
    expect(await logsOf(project, env)).toBe(logs);
  });

  test.each(['node', 'azure'])('on %s too, only when it is asked for', (target) => {
    const other = new Project(app).link('@azure/functions');
    const invoke = (...args) => other.cli(['invoke', 'GET', '/', '--target', target, ...args]);
    expect(invoke()).toMatchObject({ status: 0, stderr: expect.not.stringContaining('opened') });
    expect(invoke('--thaw.main.lazy-initialization=false').stderr).toContain('opened');
  });

  test('a file or an argument can ask for it', async () => {
    const eager = await built({ 'src/main.ts': app, 'application.yml': 'thaw.main.lazy-initialization: false' });
    expect(await logsOf(eager)).toBe('opened\n');
    expect(project.cli(['invoke', 'GET', '/', '--thaw.main.lazy-initialization=false']).stderr).toContain('opened');
  });
});
