import * as fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { built, errorsOf } from '../support/project.ts';

let app;
beforeAll(async () => {
  const project = await built(`
    enum Size { Small, Large }
    interface Line { sku: string & { brand: 'sku' }; quantity: number }
    interface NewOrder { lines: Line[]; note?: string | null; rush: boolean | undefined; state?: 'open' | 'paid' }
    type Payment = { kind: 'card'; last4: string } | { kind: 'cash'; change?: number };
    type Tree = string | Tree[];
    interface Rich { at: Date; tags: Set<string>; stock: Map<string, number>; extra: Record<string, unknown>; pair: [string, number?]; big: bigint }
    class Draft {
      pages = 20;
      private secret = 'kept';
      constructor(public title: string) {}
      describe() { return [this.title, this.pages, this.secret]; }
    }
    @Controller() export class Api {
      @Get('/n/:id') number(@Param() id: number) { return [id]; }
      @Get('/text') text(@Query('q') q: string, @Query('all') all: string[] = []) { return [q, all]; }
      @Get('/typed') typed(@Query() limit = 20, @Query() on?: boolean, @Query() size?: Size, @Query() since?: Date, @Query() ids?: number[]) {
        return { limit, on, size, since, ids };
      }
      @Post('/order') order(@Body() order: NewOrder) { return order; }
      @Post('/payment') payment(@Body() payment: Payment) { return payment; }
      @Post('/tree') tree(@Body() tree: Tree[]) { return tree; }
      @Post('/rich') rich(@Body() r: Rich) { return [r.at.getTime(), [...r.tags], [...r.stock], r.extra, r.pair, typeof r.big, ({} as any).polluted]; }
      @Post('/draft') draft(@Body() draft: Draft) { return draft.describe(); }
      @Post('/maybe') maybe(@Body() body?: unknown) { return [body === undefined ? 'none' : body]; }
      @Post('/text') raw(@Body() body: string) { return [body]; }
      @Post('/bytes') bytes(@Body() body: Uint8Array) { return body; }
    }`);
  app = project.start();
});

const post = async (url, json) => (await app.request('POST', url, { json })).json;
const problems = ({ errors }) => errors.map((error) => `${error.in} ${error.field} ${error.message}`);

describe('path and query', () => {
  test('values become their declared types', async () => {
    expect(await app.get('/n/-1.5')).toEqual([-1.5]);
    expect(await app.get('/typed?limit=5&on=false&size=Large&since=2021-09-05&ids=1&ids=2')).toEqual({
      limit: 5,
      on: false,
      size: 1,
      since: '2021-09-05T00:00:00.000Z',
      ids: [1, 2],
    });
  });

  test('an absent or blank value leaves the default', async () => {
    expect(await app.get('/typed?limit=')).toEqual({ limit: 20 });
  });

  test('a 400 lists every value that is wrong or missing', async () => {
    expect(problems(await app.get('/n/0x10'))).toEqual(['path id must be a number']);
    expect(problems(await app.get('/text'))).toEqual(['query q is required']);
    expect(problems(await app.get('/typed?limit=1e999&on=maybe&size=2&since=2021-02-30'))).toEqual([
      'query limit must be a number',
      'query on must be true or false',
      'query size must be one of 0 (Small), 1 (Large)',
      'query since must be a date such as 2021-09-05 or 2021-09-05T08:00:00Z',
    ]);
  });

  test('a query is decoded once and never split on commas', async () => {
    expect(await app.get('/text?q=a%3Db%2Cc%2525+d&all=1,2&all=3')).toEqual(['a=b,c%25 d', ['1,2', '3']]);
    const text = fc.string({ unit: 'binary' });
    await fc.assert(
      fc.asyncProperty(text, fc.array(text), async (q, all) => {
        const query = new URLSearchParams([['q', q], ...all.map((value) => ['all', value])]);
        expect(await app.get(`/text?${query}`)).toEqual([q, all]);
      }),
      { seed: 1 },
    );
  });
});

describe('a JSON body', () => {
  test('reaches the method without its undeclared fields', async () => {
    const sent = { lines: [{ sku: 'a', quantity: 1, price: 0 }], note: null, admin: true };
    expect(await post('/order', sent)).toEqual({ lines: [{ sku: 'a', quantity: 1 }], note: null });
  });

  test('gets a 400 that lists each wrong field', async () => {
    const answer = await post('/order', { lines: [{ sku: 1 }, null], note: 2, rush: 'yes', state: 'lost' });
    expect(answer.status).toBe(400);
    expect(problems(answer)).toEqual([
      'body lines[0].sku must be a string',
      'body lines[0].quantity is required',
      'body lines[1] must be an object',
      'body note must be null or a string',
      'body rush must be true or false',
      'body state must be one of "open", "paid"',
    ]);
  });

  test('of a union is checked as the member that its tag names', async () => {
    expect(await post('/payment', { kind: 'cash', change: 5, last4: 'x' })).toEqual({ kind: 'cash', change: 5 });
    expect(problems(await post('/payment', { kind: 'card' }))).toEqual(['body last4 is required']);
    expect((await post('/payment', { kind: 'gold' })).status).toBe(400);
  });

  test('of a type that contains itself is checked throughout, to a limit', async () => {
    expect(await post('/tree', ['a', [['b']]])).toEqual(['a', [['b']]]);
    expect(problems(await post('/tree', [[1]]))).toEqual(['body [0][0] must be a string or an array']);
    const deep = await app.request('POST', '/tree', { body: `${'['.repeat(50_000)}${']'.repeat(50_000)}` });
    expect(deep.json.errors[0].message).toBe('is nested more than 128 deep');
  });

  test('becomes dates, sets, maps and bigints, and pollutes nothing', async () => {
    const body = `{ "at": "1970-01-01T01:00:01+01:00", "tags": ["a", "a"], "stock": { "tea": 2 }, "pair": ["a"], "big": "9007199254740993",
      "extra": { "__proto__": { "polluted": true } } }`;
    expect((await app.request('POST', '/rich', { body })).body).toBe(
      '[1000,["a"],[["tea",2]],{"__proto__":{"polluted":true}},["a"],"bigint",null]',
    );
  });

  test('of a class is an instance, with its defaults, and its private fields out of reach', async () => {
    expect(await post('/draft', { title: 'T', secret: 'changed', describe: 1 })).toEqual(['T', 20, 'kept']);
  });

  test('may be base64-encoded, or absent if optional', async () => {
    expect((await app.request('POST', '/maybe', { body: Buffer.from('"订单"') })).json).toEqual(['订单']);
    expect(await post('/maybe')).toEqual(['none']);
    expect(problems(await post('/order'))).toEqual(['body  is required']);
  });

  test('that is malformed is a 400, and one of another media type a 415', async () => {
    expect(problems((await app.request('POST', '/order', { body: '{' })).json)[0]).toContain('is not JSON');
    expect(problems((await app.request('POST', '/order', { body: Buffer.from([34, 233, 34]) })).json)).toEqual([
      'body  is not UTF-8',
    ]);
    expect(
      (await app.request('POST', '/maybe', { body: '{}', headers: { 'content-type': 'text/plain' } })).statusCode,
    ).toBe(415);
    const patch = { 'content-type': 'application/merge-patch+json; charset=utf-8' };
    expect((await app.request('POST', '/maybe', { body: '{}', headers: patch })).statusCode).toBe(200);
  });
});

test('a string or Uint8Array body is what was sent', async () => {
  expect((await app.request('POST', '/text', { body: ' {not json} ' })).json).toEqual([' {not json} ']);
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, index) => index));
  expect((await app.request('POST', '/bytes', { body: bytes })).body).toBe(bytes.toString('base64'));
});

test('@Body takes no name', async () => {
  const source = `@Controller() class Api { @Post() post(@Body('name') name: string) {} }`;
  expect(await errorsOf(source)).toMatchObject([{ message: '@Body() binds the whole body, and takes no name.' }]);
});
