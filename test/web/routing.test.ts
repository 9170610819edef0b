import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { built, errorsOf } from '../support/project.ts';

let app;
beforeAll(async () => {
  const project = await built(`
    abstract class Pingable { @Get('ping') ping() { return ['pong']; } }
    @Controller('orders/') export class Orders extends Pingable {
      @Get('/') list() { return ['list']; }
      @Get('/:id') find(@Param('id') id: string) { return ['find', id]; }
      @Get('/latest') @Get('/newest') latest() { return ['latest']; }
      @Get('/:id/lines/:line') line(@Param() line: string, @Param('id') order: string) { return [order, line]; }
      @Post() @ResponseStatus(201) post() { return ['post']; }
      @Put('/:id') put() { return ['put']; }
      @Patch('/:id') patch() { return ['patch']; }
      @Delete('/:key') remove(@Param() key: string) {}
    }
    @Controller() export class Site {
      @Get() home() { return '<b>home</b>'; }
      @Get('/café') cafe() { return ['café']; }
      @Get('/files/*rest') file(@Param() rest: string) { return ['file', rest]; }
      @Head('/own') @Options('/own') @ResponseStatus(202) own() {}
      @Get('/bytes') bytes() { return new Uint8Array([9, 0, 255, 128]).subarray(1); }
      @Get('/rich') rich() { return [new Set([1]), new Map([['a', 2n]]), {}]; }
      @Get('/null') nothing() { return null; }
      @Get('/gone') gone() { throw new ResponseStatusException(404, 'No such order.'); }
      @Get('/foreign') foreign() { throw Object.assign(new Error('upstream secret'), { status: 401 }); }
      @Get('/circular') circular() { const a: any = {}; a.a = a; return a; }
      @Get('/response') response() {
        const headers = [['set-cookie', 'a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT'], ['set-cookie', 'b=2'], ['x-a', 'b']];
        return new Response('hi', { status: 203, headers });
      }
    }`);
  app = project.start();
});

test.each([
  ['GET', '/orders', 200, ['list']],
  ['POST', '/orders', 201, ['post']],
  ['PUT', '/orders/1', 200, ['put']],
  ['PATCH', '/orders/1', 200, ['patch']],
  ['DELETE', '/orders/1', 204, undefined],
  ['GET', '/orders/7/lines/2', 200, ['7', '2']],
  ['GET', '/orders/ping', 200, ['pong']],
  ['GET', '/orders/latest', 200, ['latest']],
  ['GET', '/orders/newest', 200, ['latest']],
  ['GET', '/orders/latest/lines/2', 200, ['latest', '2']],
  ['PUT', '/orders/latest', 200, ['put']],
  ['GET', '/orders/a%2Fb%2525', 200, ['find', 'a/b%25']],
  ['GET', '/orders/__proto__', 200, ['find', '__proto__']],
  ['GET', '/caf%C3%A9', 200, ['café']],
  ['GET', '/files/a/b.txt', 200, ['file', 'a/b.txt']],
  ['GET', '/files', 200, ['file', '']],
  ['GET', '/rich', 200, [[1], { a: '2' }, {}]],
  ['GET', '/null', 200, null],
  ['OPTIONS', '/own', 202, undefined],
  ['HEAD', '/own', 202, undefined],
  ['GET', '/gone', 404, { title: 'Not Found', status: 404, detail: 'No such order.' }],
  ['GET', '/orders/', 404, { title: 'Not Found', status: 404 }],
  ['GET', '/constructor', 404, { title: 'Not Found', status: 404 }],
  ['GET', '/orders/%E0%A4%A', 400, expect.objectContaining({ detail: 'The path has broken percent-encoding.' })],
  ['GET', '/foreign', 500, { title: 'Internal Server Error', status: 500 }],
  ['GET', '/circular', 500, { title: 'Internal Server Error', status: 500 }],
])('%s %s is a %i', async (method, url, statusCode, json) => {
  expect(await app.request(method, url)).toMatchObject({ statusCode, json });
});

test('another method gets a 405, and OPTIONS a 204, with all that the path allows', async () => {
  const allow = 'DELETE, GET, HEAD, OPTIONS, PATCH, PUT';
  expect(await app.request('POST', '/orders/latest')).toMatchObject({ statusCode: 405, headers: { allow } });
  expect(await app.request('OPTIONS', '/orders/1')).toMatchObject({ statusCode: 204, headers: { allow } });
});

test("HEAD gets GET's headers and no body", async () => {
  expect(await app.request('HEAD', '/orders')).toMatchObject({
    statusCode: 200,
    headers: { 'content-type': 'application/json' },
    body: '',
  });
});

test('a string is plain text, never markup, and bytes arrive as they are', async () => {
  expect(await app.request('GET', '/')).toMatchObject({
    headers: { 'content-type': 'text/plain; charset=utf-8' },
    body: '<b>home</b>',
  });
  expect(await app.request('GET', '/bytes')).toMatchObject({ isBase64Encoded: true, body: 'AP+A' });
});

test('a web Response keeps its status, headers and each cookie', async () => {
  const { headers, ...rest } = await app.request('GET', '/response');
  expect(rest).toMatchObject({
    statusCode: 203,
    cookies: ['a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT', 'b=2'],
    body: 'hi',
  });
  expect(headers).toEqual({ 'content-type': 'text/plain;charset=UTF-8', 'x-a': 'b' });
});

test('a named stage is not part of the route', async () => {
  expect((await app.request('GET', '/prod/orders', { stage: 'prod' })).json).toEqual(['list']);
  expect((await app.request('GET', '/prod', { stage: 'prod' })).body).toBe('<b>home</b>');
  expect((await app.request('GET', '/orders', { stage: 'ord' })).json).toEqual(['list']);
});

test("another source's event gets an error that says what arrived, and the instance goes on", async () => {
  await expect(app.invoke({ Records: [{ body: 'secret' }] })).rejects.toThrow(
    /HTTP requests.*an event with the keys \[Records\]\./,
  );
  await expect(app.invoke(null)).rejects.toThrow('but got null');
  expect(await app.get('/orders')).toEqual(['list']);
});

test('any text in a path variable arrives decoded exactly once', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'binary', minLength: 1 }), fc.string({ minLength: 1 }), async (id, line) => {
      expect(await app.get(`/orders/${encodeURIComponent(id)}/lines/${encodeURIComponent(line)}`)).toEqual([id, line]);
    }),
    { seed: 1 },
  );
});

test('every mistake in the routes is a build error', async () => {
  const errors = await errorsOf(`
    @Controller('/a') export class A {
      @Get('/:x') one() {}
      @Get('/:y') two() {}
      @Get('/{id}') braces() {}
      @Get('/*rest/more') wildcard() {}
      @Get('/:id/:id') twice() {}
      @Get('/:id.json') partial() {}
      @Post('/:id') typo(@Param('di') id: string) {}
      @Put() bare(value: string) {}
      @Patch() object(@Query('q') q: { a: 1 }) {}
      @Delete() body(@Body() body: { nested: { run: () => void } }) {}
      @Head() @ResponseStatus(99) status() {}
    }
    @Service() export class B { @Get() route() {} @Handler() http() {} }
    export class C { @Get() route() {} }`);
  expect(errors.map(({ location, message }) => `${location.line}: ${message}`)).toEqual([
    '4: A.two() answers GET /a/:y, and so does A.one() at src/main.ts:3:7.',
    "5: The path '/a/{id}' has braces.",
    "6: The path '/a/*rest/more' goes on after a wildcard.",
    "7: The path '/a/:id/:id' uses a variable twice.",
    "8: The path '/a/:id.json' has a variable that is not a whole segment.",
    "9: The path '/a/:id' has no variable 'di'.",
    "10: Nothing says where 'value' comes from.",
    "11: 'q' is text in the request, and cannot become { a: 1; }.",
    "12: JSON cannot hold the field 'nested.run': it is () => void.",
    '13: 99 is not an HTTP status.',
    '15: B.route() is a route, but B is not a controller.',
    "15: B.http() is named 'http', and so is the function that serves the routes.",
    '16: C has a @Get method, but is not a bean.',
  ]);
});
