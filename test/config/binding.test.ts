import { readFileSync } from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import * as fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { built, errorsOf, Project, resultOf, starter } from '../support/project.ts';
import { settings } from './support.ts';

describe('a value is converted by its declared type', () => {
  const CASES = [
    ['string', '007', '007'],
    ['string', '1.10', '1.10'],
    ['string', 'no', 'no'],
    ['string', "''", ''],
    ['number', '1e3', 1000],
    ['bigint', '9007199254740993', '9007199254740993n'],
    ...['true', 'ON', 'yes', '1'].map((text) => ['boolean', text, true]),
    ...['false', 'off', 'No', '0'].map((text) => ['boolean', text, false]),
    ['Date', '2021-09-05', '2021-09-05T00:00:00.000Z'],
    ['Date', '2021/9/5', '2021-09-05T00:00:00.000Z'],
    ['Duration', '30s', 30_000],
    ['Duration', 'PT1M', 60_000],
    ['Duration', 'P1DT1.5S', 86_401_500],
    ['Duration', '1h30m', 5_400_000],
    ['Duration', '250', 250],
    ['DataSize', '10MB', 10_485_760],
    ['DataSize', '0', 0],
    ['URL', 'https://example.com/a', 'https://example.com/a'],
    ['Mode', 'read-only', 'ro'],
    ['Mode', 'rw', 'rw'],
    ['Level', 'high', 1],
    [`'fast' | 'slow' | 3`, '3', 3],
    [`number | 'auto'`, 'auto', 'auto'],
    ['string | number', '4', 4],
    ['string[]', '[a, "b,c"]', ['a', 'b,c']],
    ['number[]', '1, 2,3', [1, 2, 3]],
    ['string[]', '[]', []],
    ['Set<string>', 'a,b,a', { set: ['a', 'b'] }],
    ['[string, number]', '[a, 1]', ['a', 1]],
    [
      'Map<string, number>',
      '{ a.b: 1, A-b: 2, "[x/y.z]": 3 }',
      {
        map: [
          ['a.b', 1],
          ['A-b', 2],
          ['x/y.z', 3],
        ],
      },
    ],
    [
      'Record<string, Host[]>',
      '{ eu: [{ name: a, max-load: 1 }, { name: b }] }',
      { eu: [{ name: 'a', maxLoad: 1 }, { name: 'b' }] },
    ],
    ['{ inner: { host: Host } }', '{ inner.host.name: a }', { inner: { host: { name: 'a' } } }],
    ['Tree', '{ next: { next: { leaf: x } } }', { next: { next: { leaf: 'x' } } }],
    ['unknown', '{ a: [1, { b: no }] }', { a: ['1', { b: 'no' }] }],
  ];
  let bound;
  beforeAll(async () => {
    const types = `enum Mode { READ_ONLY = 'ro', READ_WRITE = 'rw' } enum Level { Low, High }
      interface Host { name: string; maxLoad?: number } interface Tree { next?: Tree; leaf?: string }`;
    const yaml = CASES.map(([, text], index) => `shop.f${index}: ${text}`).join('\n');
    bound = await resultOf({
      ...settings(CASES.map(([type], index) => `f${index}!: ${type};`).join(' '), types),
      'application.yml': yaml,
    });
  });
  test.each(CASES.map((row, index) => [...row, index]))('%s from %s', (_type, _text, value, index) => {
    expect(bound[`f${index}`]).toEqual(value);
  });
});

describe('sources combine', () => {
  let project;
  beforeAll(async () => {
    const fields = `pageSize = 1; hosts: string[] = ['default']; servers: { name: string; port?: number }[] = []; on = true;
      limits: Record<string, number> = { builtIn: 1 }; pools = new Map<string, { min?: number; max?: number }>(); pool!: Pool; retry = RETRY; other = RETRY; absent?: Pool; nothing!: string | null;`;
    project = await built({
      ...settings(fields, 'class Pool { size = 5; idleTime = 9 } const RETRY = { attempts: 3, delay: 100 };'),
      'application.yml':
        'shop: { hosts: [a, b, c], servers: [{ name: a, port: 1 }], limits: { free-tier: 1, paid: 2 }, pools.read-only: { min: 1, max: 2 }, retry.delay: 5 }',
      'application-low.properties': 'shop.hosts[0]=x\nshop.limits.paid=3\nshop.page_size=2',
    });
  });
  const under = (env) => project.start('run', { env }).invoke();

  test('defaults stand where nothing is set, in nested objects too, and a shared default is not changed', async () => {
    const bound = await under({ SHOP_PAGESIZE: '' });
    expect(bound).toMatchObject({
      pageSize: 1,
      pool: { size: 5, idleTime: 9 },
      retry: { attempts: 3, delay: 5 },
      other: { delay: 100 },
      nothing: null,
    });
    expect(bound).not.toHaveProperty('absent');
  });

  test.each([
    [{ SHOP_PAGESIZE: '7' }, { pageSize: 7 }],
    [{ SHOP_PAGE_SIZE: '7', SHOP_PAGE_SIZE_OTHER: 'x', SHOP: 'x' }, { pageSize: 7 }],
    [{ SHOP_ON: 'false' }, { on: false }],
    [{ SHOP_POOL_IDLE_TIME: '7' }, { pool: { size: 5, idleTime: 7 } }],
    [{ THAW_PROFILES_ACTIVE: 'low' }, { pageSize: 2 }],
  ])('names are relaxed: %j', async (env, expected) => {
    expect(await under(env)).toMatchObject(expected);
  });

  test.each([
    [{ SHOP_HOSTS_0: 'x', SHOP_HOSTS_1: 'y' }, { hosts: ['x', 'y'] }],
    [{ SHOP_HOSTS: 'x, y' }, { hosts: ['x', 'y'] }],
    [{ SHOP_HOSTS: '' }, { hosts: [] }],
    [{ SHOP_HOSTS_FILE: 'unrelated' }, { hosts: ['a', 'b', 'c'] }],
    [{ THAW_PROFILES_ACTIVE: 'low' }, { hosts: ['x'] }],
    [{ SHOP_SERVERS_0_NAME: 'z' }, { servers: [{ name: 'z' }] }],
  ])('a list is replaced whole by a higher source: %j', async (env, expected) => {
    const [key] = Object.keys(expected);
    expect((await under(env))[key]).toEqual(expected[key]);
  });

  test('maps merge, key by key', async () => {
    const { limits, pools } = await under({
      THAW_PROFILES_ACTIVE: 'low',
      SHOP_LIMITS_FREE_TIER: '9',
      SHOP_LIMITS_NEW: '4',
      SHOP_POOLS_READONLY_MAX: '8',
      SHOP_POOLS_MAIN_EU_MIN: '3',
    });
    expect(limits).toEqual({ builtIn: 1, 'free-tier': 9, paid: 3, new: 4 });
    expect(pools.map).toEqual([
      ['read-only', { min: 1, max: 8 }],
      ['main-eu', { min: 3 }],
    ]);
  });

  test('a gap in a list is an error', async () => {
    await expect(under({ SHOP_HOSTS_0: 'x', SHOP_HOSTS_99999999999: 'y' })).rejects.toThrow('shop.hosts has no item 1');
  });
});

test('every spelling of a name binds the same field, and no other', async () => {
  const word = fc.stringMatching(/^[a-z][a-z\d]{0,3}$/);
  const names = fc.uniqueArray(fc.array(word, { minLength: 1, maxLength: 3 }), {
    minLength: 30,
    maxLength: 30,
    selector: (words) => words.join(''),
  });
  const camel = (words) => words.map((text, index) => (index ? text[0].toUpperCase() + text.slice(1) : text)).join('');
  const SPELLINGS = [
    (words) => words.join('-'),
    camel,
    (words) => words.join('_'),
    (words) => words.join(''),
    (words) => words.join('_'),
  ];
  await fc.assert(
    fc.asyncProperty(names, fc.array(fc.nat(4), { minLength: 30, maxLength: 30 }), async (fields, picks) => {
      const spelled = fields.map((words, index) => ({
        text: SPELLINGS[picks[index]](words),
        isVariable: picks[index] > 2,
        index,
      }));
      const env = Object.fromEntries(
        spelled
          .filter(({ isVariable }) => isVariable)
          .map(({ text, index }) => [`SHOP_${text.toUpperCase()}`, `${index}`]),
      );
      const file = spelled
        .filter(({ isVariable }) => !isVariable)
        .map(({ text, index }) => `shop.${text}=${index}`)
        .join('\n');
      const bound = await resultOf(
        { ...settings(fields.map((words) => `'${camel(words)}'!: number;`).join(' ')), 'application.properties': file },
        { env },
      );
      expect(bound).toEqual(Object.fromEntries(fields.map((words, index) => [camel(words), index])));
    }),
    { seed: 1, numRuns: 5 },
  );
});

test('@ConfigurationProperties binds when enabled, through a constructor, and on a @Bean of any class', async () => {
  const result = await resultOf({
    'application.yml': 'far: { name: n, size: 2 }\npool: { max: 9, options.ssl: on }',
    'node_modules/db/index.js':
      'exports.Pool = class { max = 1; min = 0; options = { ssl: false }; connect() { return this.max; } };',
    'node_modules/db/index.d.ts':
      'export declare class Pool { max: number; min: number; host: string; options: { ssl: boolean }; onError: () => void; connect(): number }',
    'lib/far.ts': `@ConfigurationProperties('far') export class Far { constructor(readonly name: string, readonly size = 1, readonly unit = 'kg') {} label() { return this.name + this.size + this.unit; } }`,
    'src/main.ts': `import { Far } from '../lib/far'; import { Pool } from 'db';
      @Configuration() @EnableConfigurationProperties(Far) class Data { @Bean() @ConfigurationProperties('pool') pool() { return new Pool(); } }
      @Service() export class Main { constructor(private far: Far, private pool: Pool) {} @Handler() run() { return [this.far.label(), this.pool.connect(), this.pool]; } }`,
  });
  expect(result).toEqual(['n2kg', 9, { max: 9, min: 0, options: { ssl: true } }]);
});

test('@Value fills parameters and fields, converted by their types', async () => {
  const result = await resultOf({
    'application.yml': 'shop: { port: 80, hosts: [a, b], limits: { a: 1 } }',
    'src/main.ts': `
      @Configuration() class Urls { @Bean() url(@Value('http://\${shop.hosts[0]}:\${shop.port}/') url: URL) { return url.host; } }
      @Service() export class Main {
        @Value('\${shop.port}') private port!: number;
        @Value('\${gone}') private kept = 'initial';
        constructor(
          private url: string,
          @Value('\${billing.currency:EUR}') private currency: string, @Value('\${gone:1s}') private wait: Duration,
          @Value('\${shop.hosts}') private hosts: string[], @Value('\${gone:1,2}') private ids: number[],
          @Value('\${shop.limits}') private limits: Record<string, number>, @Value('\${gone}') private retries = 3, @Value('5') private five?: number,
        ) {}
        @Handler() run() { return this; }
      }`,
  });
  expect(result).toEqual({
    url: 'a',
    port: 80,
    kept: 'initial',
    currency: 'EUR',
    wait: 1000,
    hosts: ['a', 'b'],
    ids: [1, 2],
    limits: { a: 1 },
    retries: 3,
    five: 5,
  });
});

describe('bad values', () => {
  const FIELDS = `@NotEmpty() hosts = ['a']; @NotBlank() name = 'n'; @Min(1) @Max(100, { message: 'is more than a page holds' }) pageSize = 20;
    @Size({ min: 2, max: 3 }) code = 'ab'; @Pattern(/[A-Z]{3}/) currency = 'EUR'; @Email() sender?: string;
    @Past() founded?: Date; @Future() expires?: Date; timeout?: Duration; pools: Pool[] = []; @Size({ min: 9 }) password?: string;`;
  const app = (extra = '') => settings(FIELDS + extra, 'class Pool { name!: string; @Min(1) size = 1 }');
  const BAD = {
    hosts: ['""', 'must not be empty; it is ""'],
    name: ['" "', 'must not be blank; it is " "'],
    'page-size': ['101', 'is more than a page holds; it is "101"'],
    code: ['abcd', 'must have a size of 2 to 3; it is "abcd"'],
    currency: ['EURO', 'must match /[A-Z]{3}/; it is "EURO"'],
    sender: ['nobody', 'must be an email address; it is "nobody"'],
    founded: ['2999-01-01', 'must be in the past; it is "2999-01-01"'],
    expires: ['2001-01-01', 'must be in the future; it is "2001-01-01"'],
    timeout: ['soon', 'must be a duration such as 500ms, 30s, 1h30m or PT1M; it is "soon"'],
    'pools[0].size': ['0', 'must be at least 1; it is "0"'],
    password: ['hunter2', 'must have a size of at least 9; it is ******'],
  };

  test('in a file fail the build, all at once, each with its file and line, whatever the profile', async () => {
    const yaml = `${Object.entries(BAD)
      .map(([key, [text]]) => `shop.${key}: ${text}`)
      .join('\n')}\nshop.pools[0].name: a\nshop.pools[1].size: 1`;
    const errors = await errorsOf({ ...app(), 'config/application-prod.yml': yaml });
    expect(errors.map(({ location, message }) => `${location.file}:${location.line} ${message}`)).toEqual([
      ...Object.entries(BAD).map(
        ([key, [, message]], index) => `config/application-prod.yml:${index + 1} shop.${key} ${message}.`,
      ),
      'config/application-prod.yml:13 shop.pools[1].name is required.',
    ]);
  });

  test('from the environment fail the bean, all at once, each with key, source and expected form', async () => {
    const variable = (key) => `SHOP_${key.toUpperCase().replace(/\W+/g, '_')}`;
    const env = Object.fromEntries(
      Object.entries(BAD).map(([key, [text]]) => [variable(key), text.replaceAll('"', '')]),
    );
    const { message } = await resultOf(app('table!: string;'), { env: { ...env, SHOP_POOLS_0_NAME: 'a' } }).catch(
      (error) => error,
    );
    expect(message.split('\n  ')).toEqual([
      "Bean 'settings' failed to start (main -> settings): Its configuration is not valid:",
      ...Object.entries(BAD).map(([key, [, text]]) => `shop.${key} ${text} (in the variable ${variable(key)})`),
      'shop.table is required (set it in application.yml, or as SHOP_TABLE)',
    ]);
  });

  test('are found for @Value too, and in a default', async () => {
    const source = `@Service() export class Main { constructor(@Value('\${port}') @Min(1) port: number, @Value('\${wait:never}') wait: Duration) {} @Handler() run() {} }`;
    expect(
      (await errorsOf({ 'src/main.ts': source, 'application.yml': 'port: 0' })).map(({ message }) => message),
    ).toEqual(['port must be at least 1; it is "0".', expect.stringContaining('wait must be a duration')]);
    await expect(resultOf(settings('@Min(1) size = 0'))).rejects.toThrow('shop.size must be at least 1');
  });

  test.each([
    ['size = 1', 'shop.size: [1]', 'must be a number, not a list or a map'],
    ['hosts?: string[]', 'shop.hosts.a: 1', 'must be a list, not a map'],
    ['pool?: { size: number }', 'shop.pool: 1', 'must have keys under it'],
    ['size?: DataSize', 'shop.size: 1 000', 'must be a size'],
    ['pageSize = 1', 'shop.page-size: 1\nshop.pageSize: 2', 'another spelling of the key on line 1'],
    ['run?: () => void', '', 'Settings.run cannot be bound to a property: it is () => void'],
    ['@Email() size = 1', '', '@Email checks a string'],
    [`@Pattern('(') code = ''`, '', 'Invalid regular expression'],
    ['', 'thaw.autoconfigure.enabled: maybe', 'must be true or false'],
  ])('%s with %j is a build error', async (fields, yaml, text) => {
    expect(await errorsOf({ ...settings(fields), 'application.yml': yaml })).toMatchObject([
      { message: expect.stringContaining(text) },
    ]);
  });

  test('are found in a nested default that nothing sets', async () => {
    const failure = resultOf(settings('pool = new Pool()', 'class Pool { @Min(1) size = 0; url!: string }'));
    await expect(failure).rejects.toThrow(/shop\.pool\.size must be at least 1.*\n.*shop\.pool\.url is required/);
  });

  test('never show a password, in a URL or where it looks like a placeholder', async () => {
    const env = { SHOP_URL: 'postgres://u:hun/ter2@h/db', SHOP_PASSWORD: 'x${hunter2}' };
    const { message } = await resultOf(settings('url!: URL; password!: string'), { env }).catch((error) => error);
    expect(message).toMatch(/url must be an absolute URL.*\n.*password needs a placeholder/);
    expect(message).not.toContain('ter2');
  });

  test("are found through Partial and Pick, and in a starter's class", async () => {
    const project = new Project(`import { Page } from 'paging';
      class Dto { @NotBlank() name!: string } class Search extends Page {}
      @Controller() export class Api {
        @Post() post(@Body() body: { a: Partial<Dto>; b: Pick<Dto, 'name'>; page: Page; search: Search }) { return [body.page instanceof Page, body.search]; }
      }`);
    await project.install(starter('paging', 'export class Page { @Min(1) size = 10 }')).build();
    const post = async (json) => (await project.start().request('POST', '/', { json })).json;
    const bad = await post({ a: { name: '' }, b: { name: '' }, page: { size: 0 }, search: { size: 0 } });
    expect(bad.errors.map(({ field }) => field)).toEqual(['a.name', 'b.name', 'page.size', 'search.size']);
    expect(await post({ a: {}, b: { name: 'n' }, page: {}, search: {} })).toEqual([true, { size: 10 }]);
  });

  test('break the same constraints in a request', async () => {
    const project = await built(`class Line { @Min(1) quantity!: number } class NewOrder { @NotEmpty() lines!: Line[] }
      @Controller() export class Api { @Post() place(@Body() order: NewOrder, @Query() @Max(5) n?: number) {} }`);
    const { json } = await project.start().request('POST', '/?n=6', { json: { lines: [{ quantity: 0 }] } });
    expect(json.errors).toEqual([
      { in: 'body', field: 'lines[0].quantity', message: 'must be at least 1' },
      { in: 'query', field: 'n', message: 'must be at most 5' },
    ]);
  });
});

test('an unknown key under a known prefix warns, with the nearest name; one that something reads does not', async () => {
  const { warnings } = await new Project({
    ...settings(
      'pageSize = 1; pools: { size: number }[] = []; tags: Record<string, string> = {}',
      `@Service() @ConditionalOnProperty('shop.on') class A { constructor(@Value('\${shop.own}') own: string) {} }`,
    ),
    'application.yml':
      'shop:\n  page-sise: 2\n  pools: [{ size: 1, colour: red }]\n  tags.any: ${shop.base}\n  base: 1\n  own: 1\n  on: true\nother.key: 1\nthaw.profile.active: x\nthaw.aws.region: eu',
  }).build();
  expect(warnings.map(({ location, message, notes }) => `${location.line} ${message} ${notes}`)).toEqual([
    '2 Nothing reads the key shop.page-sise. Did you mean shop.page-size?',
    '3 Nothing reads the key shop.pools[0].colour. Remove it, or add a field for it.',
    '9 Nothing reads the key thaw.profile.active. Did you mean thaw.profiles?',
  ]);
});

test("the build writes a JSON Schema of all known keys, starters' included, that a validator accepts", async () => {
  const project = new Project(
    settings(
      `\n/** Rows on a page. */ @Min(1) pageSize = 20; mode?: 'a' | 'b'; pools?: Record<string, { on: boolean }>; hosts?: string[]`,
    ),
  );
  await project
    .install(
      starter(
        'mail',
        `@ConfigurationProperties('mail.smtp') export class Smtp {\n/** Where to send. */ host?: string }`,
      ),
    )
    .build();
  const schema = JSON.parse(readFileSync(path.join(project.root, '.thaw/application.schema.json'), 'utf8'));
  expect(schema.properties.shop.properties['page-size']).toMatchObject({ description: 'Rows on a page.', default: 20 });
  expect(schema.properties.mail.properties.smtp.properties.host.description).toBe('Where to send.');
  expect(Object.keys(schema.properties.thaw.properties)).toEqual(
    expect.arrayContaining(['profiles', 'snapshot', 'aws']),
  );

  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
  const isValid = (yaml) => validate(parse(yaml));
  expect(
    ['shop: { page-size: 5, mode: a, pools: { x: { on: yes } }, hosts: "a,b" }', 'shop: { page-size: "${N}" }', ''].map(
      isValid,
    ),
  ).toEqual([true, true, true]);
  expect(['shop: { page-size: 0 }', 'shop: { mode: c }', 'shop: { pools: { x: { on: maybe } } }'].map(isValid)).toEqual(
    [false, false, false],
  );
});

test('an artifact holds no parser of files, and only the converters that its types use', async () => {
  const code = (await built({ ...settings('size = 1'), 'application.yml': 'shop.size: 2' })).code('run');
  expect(code).toContain('a number');
  expect(code).not.toMatch(/YAML|a duration such|a date such|has no item|thaw\.profiles/);
});
