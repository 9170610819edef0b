import 'reflect-metadata';
import * as nest from '@nestjs/common';
import { COOKIES, chunks, echo, gzipped, read } from './common.cjs';

@nest.Injectable()
class Echoes {
  of(req) {
    return echo(req.method, req.url.split('?')[0], req.query, req.headers);
  }
}

@nest.Controller()
class Routes {
  // Injected by its type alone, which takes decorator metadata.
  constructor(private readonly echoes: Echoes) {}

  @nest.All(['echo/:one', 'echo/:one/:two'])
  echo(@nest.Req() req) {
    return this.echoes.of(req);
  }

  @nest.Post('json')
  json(@nest.Body() body) {
    return body;
  }

  @nest.Post(['raw', 'form'])
  async raw(@nest.Req() req) {
    return new nest.StreamableFile(await read(req.raw ?? req));
  }

  @nest.Get('cookies')
  cookies(@nest.Res() res) {
    res.header('set-cookie', COOKIES).send('set');
  }

  @nest.Get('gzip')
  @nest.Header('content-encoding', 'gzip')
  gzip() {
    return new nest.StreamableFile(gzipped());
  }

  @nest.Get('stream')
  stream() {
    return new nest.StreamableFile(chunks());
  }

  @nest.Get('status/:code')
  status(@nest.Param('code', nest.ParseIntPipe) code: number, @nest.Res() res) {
    res.status(code).send();
  }

  @nest.Get('error')
  error() {
    throw new Error('Broken on purpose');
  }
}

@nest.Module({ controllers: [Routes], providers: [Echoes] })
export class AppModule {}
