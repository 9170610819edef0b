import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { required } from '../support/environment.ts';
import { built } from '../support/project.ts';

const folder = path.resolve(required('THAW_TEST_EVENTS'));
const events = readdirSync(folder)
  .filter((name) => name.endsWith('.json'))
  .map((name) => [name, JSON.parse(readFileSync(path.join(folder, name), 'utf8'))]);
const isHttp = ([, event]) => event.version === '2.0';

let http;
let direct;
beforeAll(async () => {
  const project = await built(`
    @Controller() export class Echo {
      @Get('/*path') @Post('/*path') route(@Param() path: string) { return { path: '/' + path }; }
      @Handler() echo(event: unknown) { return event; }
    }`);
  [http, direct] = [project.start(), project.start('echo')];
});

test.each(events)('%s reaches a @Handler unchanged', async (_, event) => {
  expect(await direct.invoke(event)).toEqual(event);
});

test.each(events.filter(isHttp))('%s is routed', async (_, event) => {
  expect(await http.invoke(event)).toMatchObject({ statusCode: 200, body: JSON.stringify({ path: event.rawPath }) });
});

test.each(events.filter((entry) => !isHttp(entry)))(
  '%s is refused by the http function, by its keys',
  async (_, event) => {
    await expect(http.invoke(event)).rejects.toThrow(`keys [${Object.keys(event)[0]}`);
  },
);
