const app = require('fastify')();
const { COOKIES, chunks, echo, gzipped, read } = require('./common.cjs');

app.addContentTypeParser('*', (_, stream) => read(stream));
app.register(async (routes) => {
  await new Promise((resolve) => setTimeout(resolve, 10));
  routes.all('/echo/*', async (req) => echo(req.method, req.params['*'], req.query, req.headers));
  routes.post('/json', { schema: { body: { type: 'object' } } }, async (req) => req.body);
  for (const path of ['/raw', '/form']) routes.post(path, async (req) => req.body);
  routes.get('/cookies', (_, reply) => reply.header('set-cookie', COOKIES).send('set'));
  routes.get('/gzip', (_, reply) => reply.header('content-encoding', 'gzip').send(gzipped()));
  routes.get('/stream', (_, reply) => reply.type('application/octet-stream').send(chunks()));
  routes.get('/status/:code', (req, reply) => reply.code(Number(req.params.code)).send());
  routes.get('/error', () => Promise.reject(new Error('Broken on purpose')));
});
app.listen({ port: Number(process.env.PORT ?? 3000) });
