import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { AppModule } from './nest-module.js';

const adapter = new FastifyAdapter();
adapter.getInstance().addContentTypeParser('*', (_request, _stream, done) => done(null));
const app = await NestFactory.create(AppModule, adapter, { logger: ['error'] });
await app.listen(process.env.PORT ?? 3000);
