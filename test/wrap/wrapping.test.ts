import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { httpEvent } from '../support/instance.ts';
import { built, Project, run } from '../support/project.ts';

const existing = (files) => new Project({ 'src/app.ts': null, 'tsconfig.json': null, ...files });

async function wrapped(source, file = 'server.js', files = {}) {
  const project = existing({ [file]: Buffer.from(source), ...files });
  await project.build({ wrap: file });
  return project.start();
}

const LISTENER = `(req, res) => res.end('at ' + req.url)`;

describe('the file', () => {
  test.each([
    ['sets module.exports', 'server.js', `module.exports = ${LISTENER};`],
    ['exports app', 'server.cjs', `exports.app = ${LISTENER};`],
    ['was compiled from ESM', 'server.cjs', `exports.__esModule = true; exports.default = ${LISTENER};`],
    ['is TypeScript', 'src/main.ts', `const app: unknown = ${LISTENER}; export default app;`],
    ['exports an async factory', 'server.mjs', `export default async () => ${LISTENER};`],
    ['exports a server', 'server.cjs', `module.exports = require('http').createServer(${LISTENER});`],
    ['exports a promise', 'server.cjs', `module.exports = Promise.resolve(${LISTENER});`],
    ['exports fetch', 'server.mjs', `export const fetch = (r, env) => new Response('at /' + r.url.split('/').pop());`],
    ['listens', 'server.mjs', `import { createServer } from 'http'; createServer(${LISTENER}).listen(80);`],
    ['listens later', 'server.js', `setTimeout(() => require('http').createServer(${LISTENER}).listen(80), 50);`],
    ['listens for HTTPS', 'server.js', `require('https').createServer({}, ${LISTENER}).listen(443);`],
    [
      'exports its app and listens for metrics',
      'server.js',
      `require('http').createServer((_, res) => res.end('metrics')).listen(9090); module.exports = ${LISTENER};`,
    ],
    ['starts with a shebang', 'bin/www.js', `#!/usr/bin/env node\nmodule.exports = ${LISTENER};`],
    ['has quotes in its name', 'it\'s `${a}` "b".js', `module.exports = ${LISTENER};`],
  ])('may be one that %s', async (_, file, source) => {
    expect(await (await wrapped(source, file)).request('GET', '/a?b')).toMatchObject({ body: 'at /a?b' });
  });

  test('opens no port, and is told that it listens', async () => {
    const app = await wrapped(`let port;
      const server = require('http').createServer((_, res) => res.end(JSON.stringify([port, server.listening,
        process.getActiveResourcesInfo().includes('TCPServerWrap')])));
      server.listen(3000, () => { port = server.address().port; });`);
    expect((await app.request('GET', '/')).body).toBe('[3000,true,false]');
  });

  test.each([
    [{}, true],
    [{ THAW_MAIN_LAZY_INITIALIZATION: 'true' }, false],
  ])('with the variables %j, runs at init: %s', async (env, runs) => {
    const project = existing({ 'server.js': `globalThis.ran = true; module.exports = ${LISTENER};` });
    await project.build({ wrap: 'server.js' });
    const script = `await import('./.thaw/lambda/http/index.js'); console.log(globalThis.ran === true);`;
    expect(run(process.execPath, ['--input-type=module', '-e', script], { cwd: project.root, env }).stdout).toBe(
      `${runs}\n`,
    );
    expect((await project.start('http', { env }).request('GET', '/')).body).toBe('at /');
  });

  test('runs its modules in order, even those that a lazy import shares', async () => {
    const app = await wrapped(
      `import './env.mjs'; import { name } from './shared.mjs';
       export default async (_, res) => res.end(name + (await import('./lazy.mjs')).name);`,
      'server.mjs',
      {
        'env.mjs': `process.env.NAME = 'set';`,
        'shared.mjs': 'export const name = process.env.NAME;',
        'lazy.mjs': `export { name } from './shared.mjs';`,
      },
    );
    expect((await app.request('GET', '/')).body).toBe('setset');
  });

  test.each([
    ['nowhere.js', 'is not a file'],
    ['notes.txt', 'is neither JavaScript nor TypeScript'],
    ['empty.js', 'is empty'],
    ['wide.js', 'is saved as UTF-16 and not as UTF-8'],
  ])('is refused if it is %s', async (wrap, problem) => {
    const files = { 'notes.txt': '', 'empty.js': '\n', 'wide.js': Buffer.from('\ufeffexports.a = 1;', 'utf16le') };
    expect(await existing(files).errors({ wrap })).toMatchObject([
      { code: 'invalid-wrap', message: `'${wrap}' ${problem}, so it cannot be wrapped.` },
    ]);
  });

  test('is remembered by thaw invoke, which builds again after an edit', () => {
    const project = existing({ 'server.js': `module.exports = ${LISTENER};` });
    expect(project.cli(['build', '--wrap', 'server.js']).stderr).toContain('wrapping server.js');
    project.write({ 'server.js': `module.exports = (_, res) => res.end('edited');` });
    expect(project.cli(['invoke', 'GET', '/']).stdout).toContain('edited');
  });

  test('gives the same bytes in another folder', async () => {
    const files = { 'server.js': `module.exports = ${LISTENER};`, 'package.json': '{ "name": "@shop/site" }' };
    const [one, other] = [existing(files), existing(files)];
    const { snapshot } = await one.build({ wrap: 'server.js' });
    await other.build({ wrap: path.join(other.root, 'server.js') });
    expect(snapshot).toMatchObject({ application: 'site', functions: [{ name: 'http', wraps: 'server.js' }] });
    expect(other.output()).toEqual(one.output());
  });

  test('gets a later compatibility date on Workers', async () => {
    const project = existing({ 'server.js': `module.exports = ${LISTENER};` });
    const options = { wrap: 'server.js', target: 'cloudflare' };
    const { outdir } = await project.build(options);
    expect(readFileSync(path.join(outdir, 'wrangler.json'), 'utf8')).toContain('2026-03-17');
    project.write({ 'wrangler.json': '{ "compatibility_date": "2025-10-01" }' });
    expect((await project.errors(options))[0].text).toContain('Use 2026-03-17 or later');
  });
});

describe('a request', async () => {
  const project = existing({
    'server.js': `const { rawEvent } = require('thaw/lambda');
      const seen = [];
      module.exports = (req, res) => {
        const { socket } = req;
        res.on('finish', () => seen.push('finish')).on('close', () => seen.push('close'));
        if (req.url === '/throw') throw new Error('Thrown on purpose');
        if (req.url === '/drop') return socket.destroy();
        if (req.url === '/half') return res.write('half', () => res.destroy());
        if (req.url === '/early') return res.writeHead(413).end('no');
        if (req.url === '/seen') return res.end(seen.splice(0).slice(-2).join());
        socket.setNoDelay().setKeepAlive(true).setTimeout(60000);
        let size = 0;
        req.on('data', (chunk) => { size += chunk.length; }).on('end', () => {
          res.setHeader('content-type', 'application/json');
          res.end(JSON.stringify({
            real: [req instanceof require('http').IncomingMessage, socket instanceof require('net').Socket, req.complete],
            address: socket.remoteAddress, family: socket.remoteFamily, encrypted: socket.encrypted,
            url: req.url, size, note: req.headers['x-note'], id: rawEvent().event.requestContext.requestId,
          }));
        });
      };`,
  });
  await project.build({ wrap: 'server.js' });
  const app = project.start();

  test("is Node's own, on a socket from the client's address, with the raw event at hand", async () => {
    const event = httpEvent('POST', '/', { body: Buffer.alloc(3e6), headers: { 'x-forwarded-for': '192.0.2.9' } });
    Object.assign(event.requestContext.http, { sourceIp: '2001:db8::1' });
    expect(JSON.parse((await app.invoke(event)).body)).toMatchObject({
      real: [true, true, true],
      address: '2001:db8::1',
      family: 'IPv6',
      encrypted: true,
      size: 3e6,
      id: 'request',
    });
  });

  test('from a load balancer has the address that the balancer added', async () => {
    const headers = { 'x-forwarded-for': '192.0.2.9, 198.51.100.7', 'x-forwarded-proto': 'http' };
    const { body } = await app.invoke({ requestContext: { elb: {} }, httpMethod: 'GET', path: '/', headers });
    expect(JSON.parse(body).address).toBe('198.51.100.7');
    expect(JSON.parse(body).encrypted).toBeUndefined();
  });

  test('keeps its own raw event among concurrent ones', async () => {
    const ids = ['a', 'b', 'c', 'd'];
    const events = ids.map((requestId) => {
      const event = httpEvent('POST', '/', { body: Buffer.alloc(2e5) });
      return { ...event, requestContext: { ...event.requestContext, requestId } };
    });
    const results = await Promise.all(events.map((event) => app.invoke(event)));
    expect(results.map(({ body }) => JSON.parse(body).id)).toEqual(ids);
  });

  test('has text outside Latin-1 as the bytes that were sent', async () => {
    const { json } = await app.request('GET', '/é 1', { headers: { 'x-note': '世界' } });
    expect([json.url, Buffer.from(json.note, 'latin1').toString()]).toEqual(['/%C3%A9%201', '世界']);
  });

  test('may be answered before its body is read', async () => {
    expect(await app.request('POST', '/early', { body: Buffer.alloc(3e6) })).toMatchObject({
      statusCode: 413,
      body: 'no',
    });
  });

  test.each(['/throw', '/drop', '/half'])('that fails at %s is a 500, and the next one is answered', async (url) => {
    expect((await app.request('GET', url)).statusCode).toBe(500);
    expect((await app.request('GET', '/')).statusCode).toBe(200);
  });

  test('has finished and closed before the next begins', async () => {
    await app.request('GET', '/');
    expect((await app.request('GET', '/seen')).body).toBe('finish,close');
  });

  test('that is a warm-up ping does not reach the app', async () => {
    expect(await app.invoke({ source: 'serverless-plugin-warmup' })).toEqual({ warm: true });
  });
});

test('an app that wraps nothing has none of this, though it imports an adapter', async () => {
  const project = await built(`import 'thaw/lambda'; import 'thaw/cloudflare';
    @Controller() export class Home { @Get() home() { return 'home'; } }`);
  const sources = Object.entries(project.output('http')).filter(([name]) => name.endsWith('.map'));
  expect(sources.flatMap(([, map]) => JSON.parse(map).sources).filter((name) => /wrap|mounts/.test(name))).toEqual([]);
});
