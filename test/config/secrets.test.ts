import { inspect } from 'node:util';
import {
  BatchGetSecretValueCommand,
  GetSecretValueCommand,
  SecretsManagerClient,
} from '@aws-sdk/client-secrets-manager';
import { GetParametersCommand, SSMClient } from '@aws-sdk/client-ssm';
import { mockClient } from 'aws-sdk-client-mock';
import { boot } from 'thaw/testing';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { LOOPBACK_ONLY } from '../support/environment.ts';
import { built, errorsOf, Project } from '../support/project.ts';
import { settings } from './support.ts';

describe("AWS's sources", () => {
  const ssm = mockClient(SSMClient);
  const manager = mockClient(SecretsManagerClient);
  const project = new Project({
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
    'src/main.ts': `@ConfigurationProperties('db') export class Db { values: string[] = []; port?: number; password?: Secret }
      @ConfigurationProperties('api') export class Api { key?: string }
      @Service() export class Both { constructor(public db: Db, public api: Api) {} }`,
  }).link('@aws-sdk');
  const start = (properties) => boot({ project: project.root, properties });
  const asked = () => ssm.commandCalls(GetParametersCommand).map(({ args }) => args[0].input.Names);
  const answer = ({ Names }) => ({
    Parameters: Names.filter((name) => name !== '/gone').map((Name) => ({ Name, Value: `${Name} v${asked().length}` })),
  });

  beforeEach(() => {
    for (const [name, value] of Object.entries(LOOPBACK_ONLY)) vi.stubEnv(name, value);
    ssm.reset().on(GetParametersCommand).callsFake(answer);
    manager.reset();
  });
  afterEach(() => vi.useRealTimers());

  test('are asked only when a bean that needs them starts, in one call for beans that start together, and once', async () => {
    const app = await start({
      db: { values: ['${ssm:/a}', 'x-${ssm:/${stage}/b}'] },
      api: { key: '${ssm:/c} ${ssm:/a}' },
      stage: 'prod',
    });
    expect(asked()).toEqual([]);
    const { db, api } = await app.getBean('both');
    expect([db.values, api.key]).toEqual([['/a v1', 'x-/prod/b v1'], '/c v1 /a v1']);
    expect(asked().map((names) => names.toSorted())).toEqual([['/a', '/c', '/prod/b']]);
    expect(ssm.call(0).args[0].input.WithDecryption).toBe(true);
  });

  test('keep within 10 parameters and 20 secrets a call', async () => {
    manager
      .on(BatchGetSecretValueCommand)
      .callsFake(({ SecretIdList }) => ({ SecretValues: SecretIdList.map((Name) => ({ Name, SecretString: Name })) }));
    const references = (prefix) => Array.from({ length: 23 }, (_, index) => `\${${prefix}:n${index}}`);
    const { values } = await (await start({ 'db.values': [...references('ssm'), ...references('secret')] })).getBean(
      'db',
    );
    expect([values.length, values[45]]).toEqual([46, 'n22']);
    expect(asked().map(({ length }) => length)).toEqual([10, 10, 3]);
    expect(manager.calls().map(({ args }) => args[0].input.SecretIdList.length)).toEqual([20, 3]);
  });

  test("give a JSON secret's fields, converted, from one plain call, and never fill in what a secret holds", async () => {
    manager.on(GetSecretValueCommand, { SecretId: 'db' }).resolves({ SecretString: '{"port":5432,"user":"a${b},c"}' });
    const db = await (await start({ db: { port: '${secret:db#port}', values: ['${secret:db#user}'] } })).getBean('db');
    expect([db.port, db.values, manager.calls().length]).toEqual([5432, ['a${b},c'], 1]);
  });

  test('follow a rotation: after the expiry inside get(), or at once on refresh(), and never on a timer', async () => {
    const { password } = await (await start({ 'db.password': '${ssm:/p}', 'thaw.secrets.ttl': '1m' })).getBean('db');
    vi.useFakeTimers({ toFake: ['Date'] });
    vi.advanceTimersByTime(50_000);
    expect(await password.get()).toBe('/p v1');
    vi.advanceTimersByTime(11_000);
    expect(asked()).toHaveLength(1);
    expect(await Promise.all([password.get(), password.get()])).toEqual(['/p v2', '/p v2']);
    expect([await password.refresh(), await password.get()]).toEqual(['/p v3', '/p v3']);
  });

  test('are retried when throttled', async () => {
    const throttled = Object.assign(new Error('Rate exceeded'), { name: 'ThrottlingException' });
    ssm.on(GetParametersCommand).rejectsOnce(throttled).rejectsOnce(throttled).callsFake(answer);
    expect(await (await start({ 'api.key': '${ssm:/k}' })).getBean('api')).toEqual({ key: '/k v3' });
  });

  test('fail the bean on any other error, and are asked again next time', async () => {
    ssm
      .on(GetParametersCommand)
      .rejectsOnce(Object.assign(new Error('not allowed'), { name: 'AccessDeniedException' }))
      .callsFake(answer);
    const app = await start({ 'api.key': '${ssm:/k}' });
    await expect(app.getBean('api')).rejects.toThrow("Bean 'api' failed to start: not allowed");
    expect(await app.getBean('api')).toEqual({ key: '/k v2' });
  });

  test('name what is missing or wrong, and never show a fetched value', async () => {
    manager.on(GetSecretValueCommand).resolves({ SecretString: 'hunter2' });
    const app = await start({ db: { values: ['${ssm:/gone}', '${secret:s#user}'], port: '${secret:s}' } });
    const error = await app.getBean('db').catch((failure) => failure);
    expect(error.message).toMatch(
      /values\[0\] needs \$\{ssm:\/gone\}, which does not exist.*\n.*values\[1\] needs the field 'user'.*\n.*port must be a number/,
    );
    expect(inspect(error)).not.toContain('hunter2');
  });

  test('give a Secret that no log shows, fetched or not', async () => {
    for (const [text, value] of [
      ['${ssm:/hunter2}', '/hunter2 v1'],
      ['hunter2', 'hunter2'],
    ]) {
      const db = await (await start({ 'db.password': text })).getBean('db');
      expect([JSON.stringify(db), inspect(db), `${db.password}`].join()).not.toContain('hunter2');
      expect(await db.password.get()).toBe(value);
    }
  });

  test('are missed at build, with the package to install', async () => {
    const errors = await errorsOf({ ...settings('key!: string'), 'application-prod.yml': 'shop.key: ${ssm:/k}' });
    expect(errors).toMatchObject([
      {
        code: 'missing-secret-source',
        location: { file: 'application-prod.yml', line: 1 },
        text: expect.stringContaining("'@aws-sdk/client-ssm'"),
      },
    ]);
  });
});

test('a source of your own serves its prefix in an artifact, from files and variables, and loads only when a secret is met', async () => {
  const project = await built({
    ...settings('key = ""'),
    'application-prod.yml': 'shop.key: ${vault:a}',
    'src/vault.ts': `@Component() @SecretPrefix('vault') export class Vault implements SecretSource {
      constructor(@Value('\${vault.host:here}') private host: string) {}
      async fetch(names: string[]) { return new Map(names.map((name) => [name, 'vault code ' + name + ' ' + this.host])); } }`,
  });
  const under = (env) => project.start('run', { env });
  expect(await under({ THAW_PROFILES_ACTIVE: 'prod' }).invoke()).toEqual({ key: 'vault code a here' });
  expect(await under({ SHOP_KEY: '${vault:b}' }).invoke()).toEqual({ key: 'vault code b here' });
  await expect(under({ SHOP_KEY: '${ssm:/b}' }).invoke()).rejects.toThrow("the source for 'ssm' is not in this build");
  await expect(under({ SHOP_KEY: '${vault:b}', VAULT_HOST: '${vault:c}' }).invoke()).rejects.toThrow(
    'a secret that cannot be fetched here',
  );
  const plain = under({});
  await plain.invoke();
  expect(plain.loadedCode).not.toMatch(/vault code|does not exist/);
});
