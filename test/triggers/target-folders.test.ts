import { expect, test } from 'vitest';
import { Project } from '../support/project.ts';

const handlers = (...names) =>
  `@Component() export class Calls { ${names.map((name, index) => `@Handler('${name}') m${index}() {}`).join(' ')} }`;

test.each([
  ['cloudflare', '.dev.vars'],
  ['cloudflare', '.wrangler/state/data'],
  ['azure', 'local.settings.json'],
])('a build for %s keeps %s, and no other stray file', async (target, file) => {
  const project = new Project({
    'src/main.ts': handlers('run'),
    [`.thaw/${target}/${file}`]: 'mine',
    [`.thaw/${target}/old.js`]: '',
  });
  await project.link('@azure/functions').build({ target });
  expect(project.output()[`${target}/${file}`]).toBe('mine');
  expect(project.output()[`${target}/old.js`]).toBeUndefined();
});

test.each([
  [
    'cloudflare',
    { 'src/main.ts': handlers('get-user', 'getUser') },
    "its RPC method would be 'getUser', as that of 'get-user' is",
  ],
  ['azure', { 'src/main.ts': handlers('zz-http') }, 'the routes are registered under'],
  ['azure', { 'host.json': '{"extensions":{"http":{"routePrefix":1}}}' }, 'extensions.http.routePrefix must be text'],
  ['azure', { 'host.json': '{"extensions":{"Http":{}}}' }, 'extensions.Http must be written extensions.http'],
])('%s refuses what would clash in its folder: %j', async (target, files, text) => {
  const project = new Project({ 'src/main.ts': handlers('run'), ...files }).link('@azure/functions');
  expect(await project.errors({ target })).toMatchObject([{ text: expect.stringContaining(text) }]);
});
