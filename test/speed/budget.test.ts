import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Project } from '../support/project.ts';

const heavy = (name, kilobytes, rest = '') => ({
  [`node_modules/${name}/package.json`]: `{ "name": "${name}" }`,
  [`node_modules/${name}/index.js`]: `exports.text = '${'x'.repeat(kilobytes * 1024)}'; ${rest}`,
});

describe('thaw.budget.size', () => {
  const project = new Project({
    ...heavy('pdf', 100, `exports.fonts = require('fonts');`),
    ...heavy('fonts', 200),
    ...heavy('dates', 50),
    'data/zones.txt': 'x'.repeat(80 * 1024),
    'src/format.ts': `import { text } from 'dates'; export const format = () => text;`,
    'src/main.ts': `import { format } from './format'; import { Printer } from './printer';
      @Service() export class Invoices { constructor(printer: Lazy<Printer>) {} @Handler() print() { return format(); } }`,
    'src/printer.ts': `import * as pdf from 'pdf'; @Service() export class Printer { library = pdf; }`,
    'src/ping.ts': `@Service() export class Ping { @Handler() ping() {} }`,
    'application.yml': 'thaw: { budget: { size: 200kB }, build: { assets: [data/*] } }',
  });

  test('fails the build, naming the heaviest imports and the bean that pulls each in', async () => {
    const [error, ...others] = await project.errors();
    expect(others).toEqual([]);
    expect(error.code).toBe('over-budget');
    expect(error.message).toMatch(/^The function 'print' is 4\d\d\.\d kB, and thaw.budget.size allows 200.0 kB/);
    expect(error.notes.slice(0, 3).map((note) => note.trim().replace(/\.\d kB/, ''))).toEqual([
      "300  pdf, pulled in by the bean 'printer' through src/printer.ts",
      '80  data/zones.txt',
      "50  dates, pulled in by the bean 'invoices' through src/format.ts",
    ]);
    expect(existsSync(path.join(project.root, '.thaw/lambda'))).toBe(false);
  });

  test('only warns in a local run', () => {
    expect(project.cli(['invoke', 'ping'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('warning over-budget'),
    });
  });

  test("gives way to a function's own, and a mistyped name is reported", () => {
    const { status, stderr } = project.cli([
      'build',
      '--thaw.budget.functions.print.size=1MB',
      '--thaw.budget.functions.pnig.size=1MB',
    ]);
    expect(status).toBe(0);
    expect(stderr).toMatch(
      /functions\.pnig is for a function that the app does not have[\s\S]*ping +8\d\.\d kB[\s\S]*print +4\d\d\.\d kB/,
    );
  });

  test('holds the whole app where all functions share an artifact, and must be a size', async () => {
    expect((await project.errors({ target: 'node' }))[0].message).toMatch(/^The app is 4/);
    project.write({ 'application.yml': 'thaw.budget.size: small' });
    expect((await project.errors())[0].text).toMatch(/thaw\.budget\.size.*a size such as/);
  });
});

// No test here depends on how fast the machine is: a busy wait is a floor, and the budgets are far from it.
describe('thaw bench', () => {
  const spin = (ms) => `for (const until = Date.now() + ${ms}; Date.now() < until; );`;
  const project = new Project({
    ...heavy('slow', 0, spin(60)),
    'src/tables.ts': `${spin(40)} export const tables = {};`,
    'src/reports.ts': `import 'slow'; import { tables } from './tables'; import type { Never } from './never';
      @Service() export class Pool { tables = tables; constructor(never: Lazy<Never>) { ${spin(300)} } }
      @Controller('/reports') export class Reports { constructor(pool: Pool) {} @Get() list() { throw new Error('The handler ran.'); } }`,
    'src/never.ts': `@Service() export class Never { constructor() { throw new Error('A lazy bean started.'); } }`,
    'src/health.ts': `@Controller('/health') export class Health { @Get() up() { return 'up'; } }`,
    'src/jobs.ts': `@Service() export class Jobs {
      constructor(@Value('\${fails:false}') fails: boolean) { if (fails) { console.log('Last words'); throw new Error('No database'); } }
      @Handler() charge(event: { ok?: boolean }) { if (!event.ok) throw new Error('The handler ran.'); }
    }`,
    'application.yml': 'thaw.budget: { cold-start: 1m, functions: { http: { cold-start: 100ms } } }',
  });
  const bench = (...args) => project.cli(['bench', ...args, '--samples', '1']);
  beforeAll(() => project.build());

  test('starts each function without calling it, shows the time by bean and module, and fails over the budget', () => {
    const { status, stdout, stderr } = bench('--json');
    expect([status, stderr]).toEqual([1, '']);
    const [charge, http] = JSON.parse(stdout).functions;
    expect(charge).toMatchObject({ name: 'charge', wasCalled: false, budget: { limit: 60_000 } });
    expect(http).toMatchObject({
      slowestOf: { bean: 'reports', among: 2 },
      budget: { limit: 100, key: 'thaw.budget.functions.http.cold-start' },
    });
    const time = (shares, name) => shares.find((share) => share.name === name).milliseconds;
    expect(time(http.steps, 'start pool')).toBeGreaterThan(299);
    expect(time(http.modules, 'slow')).toBeGreaterThan(59);
    expect(time(http.modules, 'src/tables.ts')).toBeGreaterThan(39);
    expect(http.median).toBeGreaterThan(397);
    expect(readdirSync(path.join(project.root, '.thaw'))).toEqual(['application.schema.json', 'lambda']);
  });

  test('calls a function with the event that it is given', () => {
    expect(bench('charge', '--data', '{"ok":true}', '--target', 'node')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(
        /^charge: [\d.]+ ms, within the 60000 ms of thaw.budget.cold-start\n.*its answer[\s\S]*handle the event/,
      ),
    });
  });

  test.each([
    [['GET', '/nowhere'], 1, 'It answered 404'],
    [
      ['charge', '--set', 'fails=true'],
      1,
      /Last words[\s\S]*No database[\s\S]*charge failed, so it cannot be measured/,
    ],
    [['--data', '{}'], 2, 'Name the function that the event is for'],
    [['chrage'], 2, 'The app has: charge, http'],
    [['--target', 'cloudflare'], 2, 'Use --target node'],
  ])('%j gives no figure', (args, status, message) => {
    expect(bench(...args)).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  });
});
