import { beforeAll, describe, expect, test } from 'vitest';
import { built, errorsOf, factories, Project } from '../support/project.ts';

const PARTS = `export interface Part { id: string }
  @Service() export class Main { constructor(private parts: Part[]) {} @Handler() run() { return this.parts.map(({ id }) => id); } }`;
const part = (name, conditions) =>
  `@Service() ${conditions} export class ${name} implements Part { id = '${name}'; }\n`;

describe('a frozen outcome', () => {
  let project;
  beforeAll(async () => {
    project = await built({
      'application.yml': 'mail.enabled: true\nworkers: 4\nregion: eu-west\napi.token: abc\nmode: ${MODE_SOURCE:plain}',
      'src/main.ts': `${PARTS}
        class InEurope implements Condition { matches({ environment, hasPackage }: ConditionContext) { return !hasPackage('x') && environment.get('region')!.startsWith('eu'); } }
        class Picked implements Part { id = 'Picked'; }
        class Selector implements ImportSelector { selectImports(_: ClassInfo, { environment }: BuildContext) { return environment.get('pick') ? [] : [Picked]; } }
        @AutoConfiguration() export class Auto implements Part { id = 'Auto'; }
        ${part('Mail', `@ConditionalOnProperty('mail.enabled') @Import(Selector)`)}
        ${part('Pool', `@ConditionalOnExpression('\${workers} > 1')`)}
        ${part('Europe', '@Conditional(InEurope)')}
        ${part('Token', `@ConditionalOnProperty({ name: 'api.token', havingValue: 'abc' })`)}
        ${part('Plain', `@ConditionalOnProperty({ name: 'mode', havingValue: 'plain' })`)}
        ${part('Dev', `@Profile('dev')`)}
        ${part('Both', `@ConditionalOnProperty('a.on') @ConditionalOnProperty('b.on')`)}
        ${part('Never', `@ConditionalOnProperty('c.on') @ConditionalOnMissingBean('main')`)}`,
      ...factories({ autoConfigurations: ['Auto'] }),
    });
  });
  const ALL = ['Auto', 'Europe', 'Mail', 'Picked', 'Plain', 'Pool', 'Token'];

  test.each([
    [{ MAIL_ENABLED: 'false' }, 'mail.enabled is "false" (in the variable MAIL_ENABLED), but was "true" at build.'],
    [{ THAW_APPLICATION_JSON: '{"workers":1}' }, 'workers is "1" (in THAW_APPLICATION_JSON), but was "4" at build.'],
    [{ REGION: 'us-east' }, 'region is "us-east" (in the variable REGION), but was "eu-west" at build.'],
    [{ API_TOKEN: 'hunter2' }, 'api.token is ****** (in the variable API_TOKEN), but was ****** at build.'],
    [{ MODE_SOURCE: 'fancy' }, 'mode is "fancy" (in application.yml:5), but was "plain" at build.'],
    [
      { THAW_PROFILES_ACTIVE: 'dev' },
      'thaw.profiles.active is "dev" (in the variable THAW_PROFILES_ACTIVE), but was "default" at build.',
    ],
    [{ A_ON: '1', B_ON: '1' }, 'b.on is "1" (in the variable B_ON), but was unset at build.'],
    [{ PICK: 'x' }, 'pick is "x"'],
    [{ THAW_AUTOCONFIGURE_EXCLUDE: 'Auto' }, 'thaw.autoconfigure.exclude is "Auto"'],
    [{ THAW_AUTOCONFIGURE_ENABLED: 'false' }, 'thaw.autoconfigure.enabled is "false"'],
  ])('that %j would change fails start-up with the key, both values and the remedy', async (env, line) => {
    const error = await project
      .start('run', { env })
      .invoke()
      .catch((failure) => failure);
    expect(error).toMatchObject({ name: 'FrozenConditionError', message: expect.stringContaining(line) });
    expect(error.message).toContain('thaw.snapshot.switches');
  });

  test.each([
    { MAIL_ENABLED: 'yes' },
    { WORKERS: '16' },
    { REGION: 'eu-north' },
    { THAW_PROFILES_ACTIVE: 'staging' },
    { A_ON: 'true' },
    { C_ON: 'true' },
    { THAW_AUTOCONFIGURE_EXCLUDE: 'Other' },
  ])('that %j does not change is fine', async (env) => {
    expect(await project.start('run', { env }).invoke()).toEqual(ALL);
  });

  test('is not evaluated again, or even loaded, while nothing that it read has changed', async () => {
    const instance = project.start('run');
    expect(await instance.invoke()).toEqual(ALL);
    expect(project.code('run')).toContain('frozen at build');
    expect(instance.loadedCode).not.toContain('frozen at build');
  });
});

test('@ConditionalOnRuntime is checked against the Node that runs, and can be a switch', async () => {
  const source = PARTS + part('Old', `@ConditionalOnRuntime('<22')`);
  const frozen = await built({ 'src/main.ts': source, 'application.yml': 'thaw.runtime.node: 20' });
  await expect(frozen.start('run').invoke()).rejects.toThrow(
    'thaw.runtime.node is "24" (in this process), but was "20" at build.',
  );
  const switched = await built({
    'src/main.ts': source,
    'application.yml': 'thaw.snapshot.switches: [{ key: thaw.runtime.node, values: [20, 24] }]',
  });
  expect(await switched.start('run').invoke()).toEqual([]);
});

describe('switches', () => {
  const SWITCHES = `thaw.snapshot.switches:
    - { key: mail.enabled, values: [true, false] }
    - { key: thaw.profiles.active, values: [dev, prod] }`;
  let project;
  beforeAll(async () => {
    project = await built({
      'application.yml': SWITCHES,
      'src/store.ts': 'export interface Store { id: string }',
      'src/memory.ts': `import type { Store } from './store'; @Service() @Profile('dev') export class Memory implements Store { id = 'in memory'; }`,
      'src/sql.ts': `import type { Store } from './store'; @Service() @Profile('prod') export class Sql implements Store { id = 'in sql'; }`,
      'src/mail.ts': `@Service() @ConditionalOnProperty('mail.enabled') export class Mail { @Handler() send() { return 'sent'; } }`,
      'src/main.ts': `import type { Store } from './store'; import type { Mail } from './mail';
        @Service() export class Shared { id = 'shared code'; }
        @Service() export class Orders { constructor(public store: Lazy<Store>, shared: Shared, public mail?: Mail) {} }
        @Controller() export class Api {
          constructor(private orders: Orders) {}
          @Get() async show() { return [(await this.orders.store.get()).id, Boolean(this.orders.mail)]; }
          @Get('/debug') @Profile('dev') debug() { return ['debug']; }
        }`,
    });
  });

  test.each([
    ['dev', 'true', ['in memory', true], 200],
    ['dev', 'false', ['in memory', false], 200],
    ['prod', 'true', ['in sql', true], 404],
    ['prod,eu', undefined, ['in sql', false], 404],
  ])(
    'let one artifact serve the profile %s with mail %s, reading only its own beans',
    async (profile, mail, answer, debug) => {
      const instance = project.start('http', { env: { THAW_PROFILES_ACTIVE: profile, MAIL_ENABLED: mail } });
      expect(await instance.get('/')).toEqual(answer);
      expect((await instance.request('GET', '/debug')).statusCode).toBe(debug);
      expect(instance.loadedCode.match(/in (memory|sql)/g)).toEqual([answer[0]]);
    },
  );

  test('refuse a value that none of them covers, naming those that they do', async () => {
    const instance = project.start('http', { env: { THAW_PROFILES_ACTIVE: 'staging' } });
    await expect(instance.get('/')).rejects.toThrow(
      'is "staging" (in the variable THAW_PROFILES_ACTIVE), but was "dev" or "prod" at build',
    );
  });

  test('may switch a whole function off', async () => {
    expect(await project.start('send', { env: { THAW_PROFILES_ACTIVE: 'dev', MAIL_ENABLED: 'true' } }).invoke()).toBe(
      'sent',
    );
    await expect(project.start('send', { env: { THAW_PROFILES_ACTIVE: 'dev' } }).invoke()).rejects.toThrow(
      "'send' is switched off",
    );
  });

  test('store what the combinations share once', () => {
    const { beans } = JSON.parse(project.output()['lambda/snapshot.json']);
    expect(beans.filter(({ name }) => name === 'shared')).toEqual([
      expect.not.objectContaining({ variants: expect.anything() }),
    ]);
    expect(beans.find(({ name }) => name === 'sql').variants).toEqual([1, 3]);
    expect(project.code('http').match(/shared code|name:"shared"/g)).toHaveLength(2);
  });

  test('are checked in every combination, and an error says in which', async () => {
    const errors = await errorsOf({
      'application.yml': SWITCHES,
      'src/main.ts': `@Service() @ConditionalOnAny(Profile('dev'), ConditionalOnProperty('mail.enabled')) class A {} @Service() class B { constructor(a: A) {} }`,
    });
    expect(errors).toMatchObject([
      { code: 'missing-bean', text: expect.stringContaining('With mail.enabled=false and thaw.profiles.active=prod.') },
    ]);
  });

  test('may have 64 combinations, and no more', async () => {
    const withValues = (count) =>
      new Project({ 'application.yml': `thaw.snapshot.switches: [{ key: a, values: [${[...Array(count).keys()]}] }]` });
    expect((await withValues(64).build()).snapshot.switches[0].values).toHaveLength(64);
    expect(await withValues(65).errors()).toMatchObject([
      { code: 'invalid-switches', message: expect.stringContaining('65 combinations') },
    ]);
  });

  test('need a key and values', async () => {
    expect(await errorsOf({ 'application.yml': 'thaw.snapshot.switches:\n  - key: a' })).toMatchObject([
      { message: 'thaw.snapshot.switches[0].values is required.', location: { file: 'application.yml', line: 2 } },
    ]);
  });
});
