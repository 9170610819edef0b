import { expect, test } from 'vitest';
import { built, errorsOf } from '../support/project.ts';

const API = `@Controller() export class Api { @Get('/api/a') @Get('/other') a() { return 'a'; } }`;
const project = await built({
  'src/main.ts': API,
  'application.yml': `thaw.web.cors:
    paths: [/api/**]
    allowed-origins: [https://shop.test, 'https://*.partner.test']
    allowed-methods: [get, PUT]
    allowed-headers: [Content-Type]
    exposed-headers: [etag]
    allow-credentials: true`,
});
const app = project.start();
const allowed = async (instance, origin, url = '/api/a') =>
  (await instance.request('GET', url, { headers: { origin } })).headers['access-control-allow-origin'];
const preflight = (origin, method, headers = '') =>
  app.request('OPTIONS', '/api/a', {
    headers: { origin, 'access-control-request-method': method, 'access-control-request-headers': headers },
  });

test('a listed origin may read answers, errors too', async () => {
  expect(
    (await app.request('GET', '/api/none', { headers: { origin: 'https://a.partner.test' } })).headers,
  ).toMatchObject({
    'access-control-allow-origin': 'https://a.partner.test',
    'access-control-allow-credentials': 'true',
    'access-control-expose-headers': 'etag',
    vary: 'origin',
  });
});

test('no other origin may, and none outside the paths', async () => {
  for (const origin of [
    'https://shop.test.other.test',
    'http://shop.test',
    'https://otherpartner.test',
    'null',
    undefined,
  ])
    expect(await allowed(app, origin)).toBeUndefined();
  expect(await allowed(app, 'https://shop.test', '/other')).toBeUndefined();
});

test('a preflight passes only for what is listed', async () => {
  expect(await preflight('https://shop.test', 'PUT', 'content-type')).toMatchObject({
    statusCode: 204,
    headers: {
      'access-control-allow-methods': 'GET, PUT',
      'access-control-allow-headers': 'content-type',
      'access-control-max-age': '1800',
    },
  });
  for (const asked of [
    ['https://other.test', 'PUT'],
    ['https://shop.test', 'DELETE'],
    ['https://shop.test', 'PUT', 'x-secret'],
  ])
    expect((await preflight(...asked)).statusCode).toBe(403);
});

test.each([
  ['*', 'would let any site act as your users'],
  ['https://shop.test/', 'no path or final slash'],
])('a variable sets the origins, but not to %s', async (origins, message) => {
  const instance = project.start('http', { env: { THAW_WEB_CORS_ALLOWED_ORIGINS: origins } });
  expect((await instance.request('GET', '/api/a')).statusCode).toBe(500);
  expect(instance.logs).toContain(message);
});

test("the app's own policy switches it on, and takes the place of the keys", async () => {
  const own = await built(`import type { CorsPolicy } from 'thaw/cors'; ${API}
    @Component() export class Own implements CorsPolicy { rulesFor(origin: string) { return origin.endsWith('.own') ? {} : undefined; } }`);
  const instance = own.start();
  expect([await allowed(instance, 'https://a.own'), await allowed(instance, 'https://a.test')]).toEqual([
    'https://a.own',
    undefined,
  ]);
});

test('an origin that no browser would send fails the build', async () => {
  const errors = await errorsOf({
    'src/main.ts': API,
    'application.yml': 'a: b\nthaw.web.cors.allowed-origins: https://shop.test/',
  });
  expect(errors).toMatchObject([
    { location: { file: 'application.yml', line: 2 }, text: expect.stringContaining('final slash') },
  ]);
});
