import { hkdfSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { EncryptJWT, jwtDecrypt } from 'jose';
import { ScryptPasswordEncoder } from 'thaw/security';
import { boot } from 'thaw/testing';
import { describe, expect, test } from 'vitest';
import { Project, ROOT, run } from '../support/project.ts';
import { multipartOf, Visitor } from '../support/visitor.ts';

const [OLD, NEW] = ['old', 'new'].map((word) => word.repeat(11));
const SESSION = '__Host-session';
const REMEMBER = '__Host-remember-me';

const project = new Project({
  'tsconfig.json': '{ "compilerOptions": { "target": "es2023", "strict": true, "experimentalDecorators": true } }',
  'application.yml': `thaw.security:
    session.csrf-exempt: [/hook]
    rules:
      - { paths: [/hook, /token, '/cart/**', '/accounts/**'], access: anyone }
      - { paths: ['/**'], access: authenticated }`,
  'src/main.ts': `import type { HttpSession, PasswordEncoder, StoredUser, User, UserStore } from 'thaw/security';
    @Component() export class Plain implements PasswordEncoder {
      encoded = 0;
      async encode(password: string) { this.encoded++; return 'hash ' + password; }
      async matches(password: string, hash: string) { return hash === 'hash ' + password; }
    }
    @Controller('/accounts') export class Accounts implements UserStore {
      constructor(private passwords: Plain) {}
      all = new Map<string, StoredUser>(['ada', 'bob'].map((name) => [name, { name, passwordHash: 'hash secret' }]));
      find(name: string) { return this.all.get(name); }
      @Get('/change') change(@Query() change: { disabled?: boolean; passwordHash?: string; roles?: string[] }) { Object.assign(this.all.get('ada')!, change); }
      @Get('/encoded') encoded() { return [this.passwords.encoded]; }
    }
    @Controller() export class Api {
      @Get('/token') token({ attributes }: WebRequest) { return (attributes.csrfToken as () => string)(); }
      @Get('/me') @Get('/orders/*rest') me(user: User) { return [user.name, ...user.roles]; }
      @Post('/act') @Delete('/act') @Post('/hook') act() { return 'done'; }
      @Get('/cart') cart(session: HttpSession, @Query() put?: string) { if (put) session.set('item', put); return [session.get('item'), session.get('toString')]; }
    }`,
}).link('jose');
await project.build();
const start = (secrets, env = {}) => project.start('http', { env: { THAW_SECURITY_SESSION_SECRETS: secrets, ...env } });
const app = start(OLD);

const tokenOf = async (visitor) => (await visitor.get('/token')).body;
async function logIn(fields = {}, visitor = new Visitor(app)) {
  const response = await visitor.post('/login', {
    username: 'ada',
    password: 'secret',
    _csrf: await tokenOf(visitor),
    ...fields,
  });
  return Object.assign(visitor, { response });
}
const holding = (cookies, instance = app) => Object.assign(new Visitor(instance), { cookies: new Map(cookies) });
const nameOf = async (visitor) => (await visitor.get('/me')).json?.[0];

describe('form login', () => {
  test('sends a browser to its page and then on to where it was going, and tells a program 401', async () => {
    const visitor = new Visitor(app);
    expect(await visitor.get('/orders/a%20b?page=2')).toMatchObject({
      statusCode: 303,
      headers: { location: '/login' },
    });
    const [, _csrf] = /name="_csrf".*value="(.*?)"/.exec((await visitor.request('GET', '/login')).body) ?? [];
    expect((await logIn({ _csrf }, visitor)).response.headers.location).toBe('/orders/a%20b?page=2');
    expect(await nameOf(visitor)).toBe('ada');
    expect((await app.request('GET', '/me')).statusCode).toBe(401);
  });

  test.each(['//other.test/', '/\\other.test', '/%2Fother.test', '/%09/other.test', '/login?next=https://other.test'])(
    'stays on the site after %s',
    async (url) => {
      const visitor = new Visitor(app);
      await visitor.get(url, { referer: 'https://other.test/', host: 'other.test' });
      const { location } = (await logIn({ next: 'https://other.test', target: '//other.test' }, visitor)).response
        .headers;
      expect(new URL(location, 'https://shop.test').origin).toBe('https://shop.test');
    },
  );

  test('answers a wrong password and an unknown name alike, and hashes for both', async () => {
    const [before] = await app.get('/accounts/encoded');
    for (const fields of [{ password: 'wrong' }, { password: '' }, { username: 'eve' }]) {
      const visitor = await logIn(fields);
      expect([visitor.response.headers.location, await nameOf(visitor)]).toEqual(['/login?error', undefined]);
    }
    expect(await app.get('/accounts/encoded')).toEqual([before + 1]);
  });

  test('ends with a logout, a new password or a disabled account, and follows a change of roles', async () => {
    const leaving = await logIn({ 'remember-me': 'on' });
    expect((await leaving.post('/logout', { _csrf: await tokenOf(leaving) })).headers.location).toBe('/login?logout');
    expect([...leaving.cookies.keys()]).toEqual([]);

    for (const [change, expected] of [['roles=A', ['ada', 'A']], ['disabled=true'], ['passwordHash=other']]) {
      const visitor = await logIn({ 'remember-me': 'on' }, new Visitor(start(OLD)));
      await visitor.get(`/accounts/change?${change}`);
      expect((await visitor.get('/me')).json).toEqual(expected);
    }
  });

  test('is remembered past the session only if asked', async () => {
    const [remembered, forgotten] = [await logIn({ 'remember-me': 'on' }), await logIn()];
    expect(remembered.response.cookies.sort()).toEqual([
      expect.stringMatching(/^__Host-remember-me=.*; Max-Age=12\d{5}; Path=\/; HttpOnly; Secure; SameSite=Lax$/),
      expect.stringMatching(/^__Host-session=[\w.-]+; Path=\/; HttpOnly; Secure; SameSite=Lax$/),
    ]);
    for (const visitor of [remembered, forgotten]) visitor.cookies.delete(SESSION);
    expect([await nameOf(remembered), await nameOf(forgotten)]).toEqual(['ada', undefined]);
  });
});

describe('a CSRF token', () => {
  test('is needed to change anything, to log in and to log out', async () => {
    const [visitor, other] = [await logIn(), await logIn()];
    for (const fields of [{}, { _csrf: '' }]) expect((await visitor.post('/act', fields)).statusCode).toBe(403);
    await tokenOf(visitor);
    for (const url of ['/act', '/logout', '/login', `/act?_csrf=${await tokenOf(visitor)}`]) {
      for (const fields of [{}, { _csrf: await tokenOf(other) }])
        expect((await visitor.post(url, fields)).statusCode).toBe(403);
    }
    expect((await visitor.request('DELETE', '/act', { headers: { authorization: 'Bearer x' } })).statusCode).toBe(403);
    expect((await new Visitor(app).post('/login', { username: 'ada', password: 'secret' })).statusCode).toBe(403);
    expect(await nameOf(visitor)).toBe('ada');
  });

  test('is taken from a field, an upload or a header, and not asked of an exempt path', async () => {
    const visitor = await logIn();
    const _csrf = await tokenOf(visitor);
    const answers = [
      await visitor.post('/act', { _csrf }),
      await visitor.request('POST', '/act', await multipartOf([['_csrf', _csrf]])),
      await visitor.request('DELETE', '/act', { headers: { 'x-csrf-token': _csrf } }),
      await app.request('POST', '/hook'),
    ];
    expect(answers.map(({ body }) => body)).toEqual(Array(4).fill('done'));
  });

  test('from before the login is void after it', async () => {
    const visitor = new Visitor(app);
    const planted = await tokenOf(visitor);
    await logIn({}, visitor);
    expect((await visitor.post('/act', { _csrf: planted })).statusCode).toBe(403);
  });
});

describe('a session', () => {
  test('keeps data across instances, unreadably, and not from one user to the next', async () => {
    const visitor = new Visitor(app);
    expect((await visitor.get('/cart')).cookies).toBeUndefined();
    await visitor.get('/cart?put=marmalade');
    await logIn({}, visitor);
    expect((await holding(visitor.cookies, start(OLD)).get('/cart')).json).toEqual(['marmalade', null]);
    const parts = visitor.cookies.get(SESSION).split('.');
    expect(parts.map((part) => Buffer.from(part, 'base64url')).join()).not.toMatch(/marmalade|ada/);
    await logIn({ username: 'bob' }, visitor);
    expect((await visitor.get('/cart')).json).toEqual([null, null]);
  });

  test('that outgrows its cookie is an error, and the last one stays', async () => {
    const visitor = await logIn();
    expect((await visitor.get(`/cart?put=${'x'.repeat(4000)}`)).statusCode).toBe(500);
    expect([app.logs, await nameOf(visitor)]).toEqual([expect.stringContaining('over the 4096 bytes'), 'ada']);
  });

  test('is refused if it is changed, expired, sealed by another secret or for another purpose', async () => {
    const { cookies } = await logIn({ 'remember-me': 'on' });
    const sealed = cookies.get(SESSION);
    const keyOf = (secret) => new Uint8Array(hkdfSync('sha256', secret, '', 'thaw cookies', 32));
    const { payload, protectedHeader } = await jwtDecrypt(sealed, keyOf(OLD));
    const reseal = (claims, secret = OLD) =>
      new EncryptJWT({ ...payload, ...claims }).setProtectedHeader(protectedHeader).encrypt(keyOf(secret));
    expect(payload.exp - payload.iat).toBe(1800);
    expect(await nameOf(holding([[SESSION, await reseal({})]]))).toBe('ada');

    const flipped = sealed.replace(/.(?=.{40}$)/, (sign) => (sign === 'A' ? 'B' : 'A'));
    const bad = [
      flipped,
      sealed.slice(0, -4),
      'junk',
      await reseal({ exp: payload.iat - 1 }),
      await reseal({}, NEW),
      await reseal({ v: 0 }),
      cookies.get(REMEMBER),
    ];
    for (const value of bad) expect(await nameOf(holding([[SESSION, value]]))).toBeUndefined();
    expect(await nameOf(holding([[REMEMBER, sealed]]))).toBeUndefined();

    const aging = holding([[SESSION, await reseal({ iat: payload.iat - 600, until: payload.iat + 60 })]]);
    await aging.get('/me');
    expect((await jwtDecrypt(aging.cookies.get(SESSION), keyOf(OLD))).payload).toMatchObject({
      exp: payload.iat + 60,
      iat: expect.closeTo(payload.iat, -2),
    });
  });

  test('outlives a rotation of the secret, as does being remembered', async () => {
    const [during, after] = [start(`${NEW},${OLD}`), start(NEW)];
    const { cookies } = await logIn({ 'remember-me': 'on' });
    for (const name of [SESSION, REMEMBER]) {
      const only = [[name, cookies.get(name)]];
      expect(await nameOf(holding(only, after))).toBeUndefined();
      const visitor = holding(only, during);
      expect(await nameOf(visitor)).toBe('ada');
      expect(await nameOf(holding([[name, visitor.cookies.get(name)]], after))).toBe('ada');
    }
  });

  test('of format 1 still opens', async () => {
    const stored = JSON.parse(readFileSync(new URL('cookies-v1.json', import.meta.url), 'utf8'));
    expect((await holding([[SESSION, stored.session]]).get('/cart')).json).toEqual(['marmalade', null]);
    for (const pair of [
      [SESSION, stored.session],
      [REMEMBER, stored.rememberMe],
    ])
      expect(await nameOf(holding([pair]))).toBe('ada');
  });

  test('can be tested with boot()', async () => {
    await using booted = await boot({ project: project.link('thaw', ROOT).root });
    const { body: _csrf, cookies } = await booted.request('GET', '/token');
    const body = new URLSearchParams({ username: 'ada', password: 'secret', _csrf });
    const login = await booted.request('POST', '/login', { body, headers: { cookie: cookies[0].split(';')[0] } });
    expect(login.headers.location).toBe('/');
  });

  test('that has no secret keeps the Node server from listening', async () => {
    const { outdir } = await project.build({ target: 'node' });
    expect(run(process.execPath, [outdir], { env: { PORT: '0', HOST: '127.0.0.1' }, timeout: 60_000 })).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('secrets must hold a secret'),
    });
  });

  test('has no default secret, except in a local run', async () => {
    for (const secrets of [undefined, 'short']) {
      const instance = start(secrets);
      expect((await instance.request('POST', '/hook')).statusCode).toBe(500);
      expect(instance.logs).toMatch(/failed to start.*thaw.security.session.secrets must hold a secret/);
    }
    expect(project.cli(['invoke', 'GET', '/token'])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/in this local run[\s\S]*set-cookie: session=/),
    });
  });
});

test('a password is hashed with scrypt and a salt', async () => {
  const encoder = new ScryptPasswordEncoder();
  const [hash, again] = await Promise.all([encoder.encode('cafe\u0301'), encoder.encode('cafe\u0301')]);
  expect(hash).toMatch(/^\$scrypt\$ln=15,r=8,p=3\$[\w+/]{22}\$[\w+/]{43}$/);
  expect(again).not.toBe(hash);
  expect(await Promise.all(['caf\u00e9', 'cafe'].map((password) => encoder.matches(password, hash)))).toEqual([
    true,
    false,
  ]);
  await expect(encoder.matches('secret', 'secret')).rejects.toThrow('no scrypt hash');
});
