import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { built } from '../support/project.ts';

let project;
beforeAll(async () => {
  const app = `
    @Controller() export class Web {
      constructor(private invocation: Invocation) {}
      @Post('/size') size(@Body() body: Uint8Array) { return body.length; }
      @Get('/until-abort') async untilAbort() {
        const aborted = new Promise((resolve) => this.invocation.signal.addEventListener('abort', resolve));
        console.log('waiting');
        await aborted;
        console.log('aborted');
      }
      @Get('/until-notice') async untilNotice() {
        const noticed = new Promise((resolve) => process.once('SIGTERM', resolve));
        console.log('waiting');
        await noticed;
        await new Promise((resolve) => setTimeout(resolve, 20));
        console.log('answering');
        return 'finished';
      }
      @PreDestroy() close() { console.log('destroyed'); }
    }`;
  project = await built(app, { target: 'node' });
});

async function serve({ root } = project) {
  const child = spawn(process.execPath, [path.join(root, '.thaw/node')], {
    env: { PORT: '0', HOST: '127.0.0.1' },
  });
  onTestFinished(() => child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (text) => {
    output += text;
  });
  const printed = (pattern) => vi.waitUntil(() => pattern.exec(output), 30_000);
  return { child, printed, url: `http://127.0.0.1:${(await printed(/port (\d+)/))[1]}` };
}

test('a page of another origin may read that its body was too large', async () => {
  const app = {
    'src/main.ts': `@Controller() export class Web { @Post('/size') size() {} }`,
    'application.yml': 'thaw.web.cors.allowed-origins: [https://shop.test]',
  };
  const { url } = await serve(await built(app, { target: 'node' }));
  const origin = 'https://shop.test';
  const { status, headers } = await fetch(`${url}/size`, {
    method: 'POST',
    headers: { origin },
    body: Buffer.alloc(11 * 2 ** 20),
  });
  expect([status, headers.get('access-control-allow-origin')]).toEqual([413, origin]);
});

test('a body over the limit is refused by name, and one at it is read', async () => {
  const { url } = await serve();
  const post = async (size) => (await fetch(`${url}/size`, { method: 'POST', body: Buffer.alloc(size) })).json();
  expect(await post(10 * 2 ** 20 + 1)).toMatchObject({
    status: 413,
    detail: expect.stringContaining('10485760 bytes'),
  });
  expect(await post(10 * 2 ** 20)).toBe(10 * 2 ** 20);
});

test("the invocation's signal aborts when its client goes away", async () => {
  const { url, printed } = await serve();
  const controller = new AbortController();
  const request = fetch(`${url}/until-abort`, { signal: controller.signal }).catch(() => undefined);
  await printed(/waiting/);
  controller.abort();
  await request;
  expect(await printed(/aborted/)).toBeTruthy();
});

test('at shutdown a running request is answered, and then the beans are destroyed', async () => {
  const { child, url, printed } = await serve();
  const [request, exit] = [fetch(`${url}/until-notice`), once(child, 'close')];
  await printed(/waiting/);
  child.kill('SIGTERM');
  expect(await (await request).text()).toBe('finished');
  expect(await exit).toEqual([0, null]);
  expect((await printed(/answering.*/s))[0]).toBe('answering\ndestroyed\n');
});
