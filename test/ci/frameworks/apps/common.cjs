const { Readable } = require('node:stream');
const { gzipSync } = require('node:zlib');

exports.COOKIES = ['a=1; Path=/; Expires=Wed, 01 Jan 2042 00:00:00 GMT', 'b=x%20y; HttpOnly'];
exports.TEXT = 'Grüße, 世界. '.repeat(400);
exports.gzipped = () => gzipSync(exports.TEXT);

exports.chunks = () =>
  Readable.from(
    (async function* () {
      for (let index = 0; index < 4; index++) {
        await new Promise((resolve) => setTimeout(resolve, 1));
        yield Buffer.alloc(index * 30_000 + 1, 250 + index);
      }
    })(),
    { objectMode: false },
  );

/** Reads a request by its events, as older middleware does. */
exports.read = (stream) =>
  new Promise((resolve, reject) => {
    const parts = [];
    stream.on('data', (part) => parts.push(part));
    stream.on('end', () => resolve(Buffer.concat(parts))).on('error', reject);
  });

exports.echo = (method, path, query, headers) => ({
  method,
  path,
  query,
  cookie: headers.cookie,
  note: headers['x-note'],
});
