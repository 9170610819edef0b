import Koa from 'koa';
import { COOKIES, chunks, echo, gzipped, read } from './common.cjs';

const app = new Koa();
app.silent = true;
app.use(async (ctx) => {
  const [, route, rest] = ctx.path.split('/');
  if (route === 'echo') ctx.body = echo(ctx.method, ctx.path, ctx.query, ctx.headers);
  if (route === 'json') ctx.body = JSON.parse(await read(ctx.req));
  if (route === 'raw' || route === 'form') ctx.body = await read(ctx.req);
  if (route === 'stream') ctx.body = chunks();
  if (route === 'error') ctx.throw(500);
  if (route === 'status') ctx.status = Number(rest);
  if (route === 'cookies') {
    ctx.set('set-cookie', COOKIES);
    ctx.body = 'set';
  }
  if (route === 'gzip') {
    ctx.set('content-encoding', 'gzip');
    ctx.body = gzipped();
  }
});
app.listen(process.env.PORT ?? 3000);
