const compression = require('compression');
const multer = require('multer');
const { chunks, echo, read, TEXT } = require('./common.cjs');

module.exports = (express) => {
  const app = express();
  app.use('/echo', (req, res) => res.json(echo(req.method, req.path, req.query, req.headers)));
  app.post('/json', express.json(), (req, res) => res.status(201).json(req.body));
  app.post('/raw', async (req, res) => res.type('image/png').send(await read(req)));
  app.post('/form', multer().single('file'), (req, res) =>
    res.json({ ...req.body, name: req.file.originalname, file: req.file.buffer.toString('hex') }),
  );
  app.get('/cookies', (_, res) =>
    res
      .cookie('a', '1', { expires: new Date('2042-01-01') })
      .cookie('b', 'x y', { httpOnly: true })
      .send('set'),
  );
  app.get('/gzip', compression(), (_, res) => res.type('text').send(TEXT));
  app.get('/stream', (_, res) => chunks().pipe(res.type('bin')));
  app.get('/status/:code', (req, res) => res.status(Number(req.params.code)).location('/there').end());
  app.get('/error', () => {
    throw new Error('Broken on purpose');
  });
  app.use((error, _req, res, _next) => res.status(error.status ?? 500).json({ failed: error.name }));
  return app;
};
