import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { packaged } from './host.ts';

const APP = '@Component() export class Jobs { @Handler() run() {} @Handler() rest() {} }';
const thaw = { smokeLoad: false };

// Wrong options show that the plugin set out to build, without the time that a build takes.
test.each([
  'package',
  'deploy function',
  'deploy list',
  'deploy list functions',
  'info',
  'invoke',
  'invoke local',
  'logs',
  'metrics',
  'rollback',
  'rollback function',
  'print',
  'offline',
  'offline start',
])('%s builds', async (command) => {
  await expect(packaged({ root: '.' }, { thaw: 'wrong' }, command)).rejects.toThrow('custom.thaw must be a map');
});

test('remove, and a deploy that does not package, build nothing', async () => {
  expect((await packaged({ root: '.' }, { thaw: 'wrong' }, 'remove', 'deploy')).functions).toEqual({});
});

test('deploy function zips that function alone, and leaves its role as it is', async () => {
  const project = new Project(APP);
  const { functions } = await packaged(project, { thaw, flags: { function: 'run' } }, 'deploy function');
  const isZipped = (name) => existsSync(path.join(project.root, `.serverless/${name}.zip`));
  expect([isZipped('run'), isZipped('rest'), functions.run.role]).toEqual([true, false, undefined]);
});

test('invoke local finds its function, and a package that it starts does not ship the local handler', async () => {
  const settings = { thaw, flags: { function: 'run' } };
  const { invoked, functions } = await packaged(new Project(APP), settings, 'invoke local', 'package');
  expect(invoked).toMatchObject({ name: 'shop-dev-run', handler: '.thaw/serverless/run.handler' });
  expect(functions.run.handler).toBe('index.handler');
});

test('a function that the service does not have is refused', async () => {
  await expect(packaged(new Project(APP), { flags: { function: 'rets' } }, 'invoke local')).rejects.toThrow(
    "--function is 'rets', but the service has no function of that name. Did you mean rest?",
  );
});
