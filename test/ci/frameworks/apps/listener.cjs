const { COOKIES, chunks, echo, gzipped, read } = require('./common.cjs');

module.exports = async (req, res) => {
  const { pathname, searchParams } = new URL(req.url, 'http://any');
  const [, route, rest] = pathname.split('/');
  res.setHeader('content-type', 'application/octet-stream');
  if (route === 'echo') res.end(JSON.stringify(echo(req.method, pathname, [...searchParams].sort(), req.headers)));
  else if (req.method === 'POST') res.end(await read(req));
  else if (route === 'cookies') res.writeHead(200, { 'set-cookie': COOKIES }).end('set');
  else if (route === 'gzip') res.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipped());
  else if (route === 'stream') chunks().pipe(res);
  else res.writeHead({ status: Number(rest), error: 500 }[route] ?? 404).end();
};

if (require.main === module) require('node:http').createServer(module.exports).listen(process.env.PORT);
