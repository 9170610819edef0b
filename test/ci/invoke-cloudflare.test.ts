import path from 'node:path';
import { expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { TOOLS } from './platforms/support.ts';

function worker(tool) {
  const project = new Project({
    'src/main.ts': `import { Binding } from 'thaw/cloudflare';
      @Service() export class Jobs {
        constructor(@Binding('NOTES') private notes: any, @Value('\${a.b:none}') private b: string, @Value('\${mark}') private mark: string) {}
        @Handler() async keepNote(text: string) { await this.notes.put('k', text); return [await this.notes.get('k'), this.b, this.mark]; }
        @Handler() fail() { throw new RangeError('too far'); }
        @Handler() spin() { for (;;); }
        @OnQueue('jobs') work({ id }: { id: number }) { if (id < 0) throw new Error('negative'); console.log('got', id); }
        @OnObject('uploads') stored({ key }: StoredObject) { console.log('got', key); }
        @Scheduled('@daily') tick() { console.log('got a tick'); }
      }
      @Controller() export class Api { @Post('/') echo(@Body() body: unknown) { return [body, navigator.userAgent]; } }`,
    'wrangler.jsonc': '{ "kv_namespaces": [{ "binding": "NOTES", "id": "notes" }] }',
    '.env': 'MARK=!',
  }).link(tool, path.join(TOOLS, tool));
  return (...args) => project.cli(['invoke', ...args, '--target', 'cloudflare']);
}

test.each(['miniflare', 'wrangler'])('with %s, a Worker gets its bindings, variables and arguments', (tool) => {
  expect(worker(tool)('keep-note', '--data', '"hi"', '--a.b=given', '--repeat', '2')).toMatchObject({
    status: 0,
    stdout: '["hi","given","!"]\n'.repeat(2),
  });
});

const invoke = worker('miniflare');
const batch = JSON.stringify({ queue: 'jobs', messages: [1, -1].map((id) => ({ id: `m${id}`, body: { id } })) });

test.each([
  [['POST', '/', '--data', '1'], 0, '[1,"Cloudflare-Workers"]\n', /200 OK/],
  [['work', '--data', '{"id":7}'], 0, '{"retried":[]}\n', /got 7/],
  [['work', '--data', batch], 1, '{"retried":["m-1"]}\n', /Error: negative\n.*src\/main\.ts:7:/],
  [['stored', '--data', '"a b.png"'], 0, '{"retried":[]}\n', /got a b\.png/],
  [['tick'], 0, 'null\n', /got a tick/],
  [['fail'], 1, '', /RangeError: too far\n.*src\/main\.ts:5:/],
  [['spin', '--timeout', '0.5'], 1, '', /spin timed out after 0\.5 s/],
])('invoke %j in workerd', (args, status, stdout, logged) => {
  expect(invoke(...args)).toMatchObject({ status, stdout, stderr: expect.stringMatching(logged) });
});
