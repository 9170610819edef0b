import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { Visitor } from '../support/visitor.ts';

const PNG = Buffer.from([137, 80, 78, 71, 0, 255]);
const MAIN = `import type { Locale, MessageSource, TemplateHelper } from 'thaw/pages';
  @Component('upper') export class Upper implements TemplateHelper { apply([text]: unknown[]) { return String(text).toUpperCase(); } }
  class Person { constructor(readonly name: string) {} get initial() { return this.name[0]; } }
  @Controller() export class Pages {
    constructor(private messages: MessageSource) {}
    @Get('/hello') hello(@Query() name: string) { return new View('hello', { person: new Person(name), day: new Date(0) }); }
    @Get('/view') view(@Query() name: string) { return new ResponseEntity(new View(name), { status: 202 }); }
    @Get('/locale') locale(locale: Locale) { return [locale.tag, locale.message('hello', 'Ada'), locale.message('base'), locale.message('none')]; }
    @Get('/source') source(@Query() tag: string) { return this.messages.get('hello', tag, '{1}$&', 'x'); }
    @Get('/fail/:status') fail(@Param() status: number) { throw status === 500 ? new Error('Secret') : new ResponseStatusException(status, '<b>'); }
  }`;

const project = new Project({
  'src/main.ts': MAIN,
  'secret.txt': 'outside marker',
  'static/site.css': 'first',
  'static/.env': 'hidden marker',
  'static/.well-known/security.txt': 'known',
  'static/img/世 界.png': PNG,
  'public/site.css': 'second',
  'public/docs/index.html': '<p>docs marker',
  'templates/index.hbs': 'welcome',
  'templates/layouts/main.hbs': '<title>{{#> title}}Untitled{{/title}}</title>{{> @partial-block}}',
  'templates/fragments/name.hbs': '<i title="{{name}}">{{name}}</i>',
  'templates/hello.hbs': `{{#> layouts/main}}{{#*inline "title"}}Hi{{/inline}}{{> fragments/name person}}|{{t "hello" person.name}}|{{upper person.name}}|{{person.initial}}|{{url "/people" person.name}}|{{date day}}|{{date day "long"}}|{{number 1234.5}}{{/layouts/main}}`,
  'templates/error/404.hbs': 'lost at {{path}}',
  'templates/error/5xx.hbs': '{{status}} {{title}} {{detail}} {{id}}',
  'templates/error/409.hbs': '{{date missing "no such style"}}{{number}}{{> fragments/name (upper)}}{{#each}}{{/each}}',
  'templates/error.hbs': 'other {{status}} {{detail}}',
  'messages.properties': 'hello=Hello, {0}\nbase=Base',
  'messages_zh.properties': Buffer.from('\ufeffhello=你好，{0}\r\nbase=\\u57fa', 'utf16le'),
  'messages_zh_CN.properties': 'hello=您好，{0}',
  'messages_de_DE.properties': Buffer.from('hello=Grüß dich, {0}', 'latin1'),
}).link('handlebars');
symlinkSync(path.join(project.root, 'secret.txt'), path.join(project.root, 'static/link.txt'));
symlinkSync(project.root, path.join(project.root, 'static/up'));
const { warnings } = await project.build();
const app = project.start();
const get = (url, headers = {}) => app.request('GET', url, { headers });
const page = async (url) => (await get(url, { accept: 'text/html' })).body;

describe('static files', () => {
  test('come from the first folder that has them, with their type and bytes', async () => {
    expect(await get('/site.css')).toMatchObject({
      body: 'first',
      headers: { 'content-type': 'text/css; charset=utf-8' },
    });
    expect(await get('/img/%E4%B8%96%20%E7%95%8C.png')).toMatchObject({
      body: PNG.toString('base64'),
      headers: { 'content-type': 'image/png' },
    });
    expect((await get('/.well-known/security.txt')).body).toBe('known');
    expect((await app.request('POST', '/site.css')).statusCode).toBe(404);
  });

  test('have an ETag, and are not loaded to answer one that still holds', async () => {
    const { etag } = (await get('/docs/')).headers;
    const fresh = project.start();
    expect(await fresh.request('GET', '/docs/', { headers: { 'if-none-match': `"other", W/${etag}` } })).toMatchObject({
      statusCode: 304,
      body: '',
    });
    expect(fresh.loadedCode).not.toContain('docs marker');
    expect((await get('/site.css', { 'if-none-match': etag })).statusCode).toBe(200);
  });

  test('have welcome pages: a file, or else the template index', async () => {
    expect((await get('/docs')).headers.location).toBe('/docs/');
    expect([await page('/docs/'), await page('/')]).toEqual(['<p>docs marker', 'welcome']);
  });

  test('are all that a path can reach', async () => {
    const outside = [
      '/../secret.txt',
      '/%2e%2e/secret.txt',
      '/..%2Fsecret.txt',
      '/..%5Csecret.txt',
      '/link.txt',
      '/up/secret.txt',
      '/.env',
    ];
    for (const url of [...outside, '/index.js', '/__proto__', '/docs%2Findex.html', '//docs', '/site.css%00'])
      expect([url, (await get(url)).statusCode]).toEqual([url, 404]);
    expect(project.code('http')).not.toMatch(/outside marker|hidden marker/);
  });
});

describe('templates', () => {
  test('have layouts, fragments and helpers, and need no compiler at run time', async () => {
    expect(await page('/hello?name=Ada')).toBe(
      '<title>Hi</title><i title="Ada">Ada</i>|Hello, Ada|ADA|A|/people/Ada|1970-01-01|January 1, 1970|1,234.5',
    );
    expect(await get('/view?name=index')).toMatchObject({
      statusCode: 202,
      headers: { 'content-type': 'text/html; charset=utf-8' },
    });
    expect(project.code('http')).not.toMatch(/Parse error|new Function|Function\.apply/);
  });

  test('keep markup in a name as text', async () => {
    const html = await page(`/hello?name=${encodeURIComponent(`<script>"'{{day}}`)}`);
    expect(html).toContain('<i title="&lt;script&gt;&quot;&#x27;{{day}}">&lt;script&gt;');
    expect(html.replace(/<\/?(title|i)( title="[^"]*")?>/g, '')).not.toMatch(/[<>"']/);
  });

  test('are error pages for a browser: by status, by its class, or else the one for all', async () => {
    expect(await page('/<b>')).toBe('lost at /&lt;b&gt;');
    expect(await page('/fail/500')).toMatch(/^500 Internal Server Error {2}invocation-\d+$/);
    expect(await page('/fail/418')).toBe('other 418 &lt;b&gt;');
    expect((await get('/fail/418')).json).toEqual({ status: 418, detail: '<b>' });
  });

  test('that fail, or are not there, are logged and still give an answer', async () => {
    expect(JSON.parse(await page('/fail/409')).status).toBe(409);
    expect((await get('/view?name=../secret')).statusCode).toBe(500);
    expect(app.logs).toMatch(/Must pass iterator[\s\S]*There is no view '..\/secret'/);
  });
});

describe('messages', () => {
  test.each([
    [undefined, 'en', 'Hello, Ada', 'Base'],
    ['zh-CN,en;q=0.9', 'zh-CN', '您好，Ada', '基'],
    ['zh-TW', 'zh', '你好，Ada', '基'],
    ['fr, de;q=0.5, en;q=0.4', 'de-DE', 'Grüß dich, Ada', 'Base'],
    ['zh;q=0, *;q=x, <b>', 'en', 'Hello, Ada', 'Base'],
  ])('for %s are in %s, and fall back', async (language, ...expected) => {
    expect(await get('/locale', { 'accept-language': language })).toMatchObject({
      json: [...expected, 'none'],
      headers: { 'content-language': expected[0], vary: 'accept-language, cookie' },
    });
  });

  test('follow the parameter, then the cookie that remembers it, then the header', async () => {
    const visitor = new Visitor(app);
    const tagOf = async (url) => (await visitor.get(url, { 'accept-language': 'de' })).json[0];
    expect([
      await tagOf('/locale'),
      await tagOf('/locale?lang=zh_cn'),
      await tagOf('/locale'),
      await tagOf('/locale?lang=%0A'),
    ]).toEqual(['de-DE', 'zh-CN', 'zh-CN', 'zh-CN']);
  });

  test('can be asked for in any language, and an argument stays text', async () => {
    expect((await get('/source?tag=zh-Hant-TW')).body).toBe('你好，{1}$&');
    expect(warnings).toEqual([]);
  });
});

test('a fault in a template or a bundle is found at build, at its line', async () => {
  const broken = new Project({
    'src/main.ts': `@Controller() export class Pages { @Get() home() { return new View('a'); } }`,
    'application.yml': 'thaw.web.static.locations: [assets, .]',
    'templates/a.hbs': '\n{{#if a}}\n{{/each}}',
    'templates/b.hbs': '\n\n{{uppr name}}',
    'templates/c.hbs': '{{#> layouts/mian}}{{/layouts/mian}}\n{{> fragment}}',
    'templates/d.hbs': '\n{{> (lookup . "name")}}',
    'messages.properties': 'hello=Hello',
    'messages_fr.properties': 'helo=Salut',
  }).link('handlebars');
  const found = (await broken.errors()).map(({ location, message }) => `${location.file}:${location.line} ${message}`);
  expect(found).toEqual(
    [
      /^application.yml:1 .*has 'assets', which has no files/,
      /^application.yml:1 .*has '\.', which would publish the whole project/,
      /^messages_fr.properties:1 messages.properties lacks 'helo'/,
      /^templates\/a.hbs:2 if doesn't match each/,
      /^templates\/b.hbs:3 There is no helper 'uppr'/,
      /^templates\/c.hbs:1 There is no partial 'layouts\/mian'/,
      /^templates\/c.hbs:2 There is no partial 'fragment'/,
      /^templates\/d.hbs:2 A partial's name must be written out/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('a local run builds again when a file is added or edited', () => {
  project.write({ 'static/img/new.txt': 'added' });
  expect(project.cli(['invoke', 'GET', '/img/new.txt']).stdout).toBe('added\n');
  project.write({ 'templates/index.hbs': 'edited' });
  expect(project.cli(['invoke', 'GET', '/']).stdout).toBe('edited\n');
});

test("each part backs off for the app's own bean", async () => {
  project.write({
    'src/own.ts': `import type { LocaleResolver, MessageSource, ResourceHandler } from 'thaw/pages';
      @Component() export class Own implements ViewResolver, ResourceHandler, MessageSource, LocaleResolver {
        locales = [];
        render(name: string) { return 'own ' + name; }
        handle() { return new ResponseEntity('own file'); }
        get(key: string, locale: string) { return locale + ' ' + key; }
        resolve() { return 'tlh'; }
      }`,
  });
  await project.build();
  const own = project.start();
  const bodies = await Promise.all(
    ['/view?name=index', '/site.css', '/locale'].map(async (url) => (await own.request('GET', url)).body),
  );
  expect(bodies).toEqual(['own index', 'own file', '["tlh","tlh hello","tlh base","tlh none"]']);
  expect(project.code('http')).not.toMatch(/docs marker|partial-block|Hello, /);
});
