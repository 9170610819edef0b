import { Hono } from 'hono';
import { COOKIES, chunks, echo, gzipped } from './common.cjs';

export default new Hono()
  .all('/echo/*', (c) => c.json(echo(c.req.method, c.req.path, c.req.queries(), c.req.header())))
  .post('/json', async (c) => c.json(await c.req.json(), 201))
  .post('/raw', async (c) => c.body(await c.req.arrayBuffer(), 200, { 'content-type': 'image/png' }))
  .post('/form', async (c) => {
    const { file, ...fields } = await c.req.parseBody();
    return c.json({ ...fields, name: file.name, file: Buffer.from(await file.arrayBuffer()).toString('hex') });
  })
  .get('/cookies', (c) => c.text('set', 200, { 'set-cookie': COOKIES }))
  .get('/gzip', (c) => c.body(gzipped(), 200, { 'content-encoding': 'gzip', 'content-type': 'text/plain' }))
  .get('/stream', (c) => c.body(ReadableStream.from(chunks()), 200, { 'content-type': 'application/octet-stream' }))
  .get('/status/:code', (c) => c.body(null, Number(c.req.param('code'))))
  .get('/error', () => Promise.reject(new Error('Broken on purpose')))
  .onError((error, c) => c.json({ failed: error.name }, 500));
