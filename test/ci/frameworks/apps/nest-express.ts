import { NestFactory } from '@nestjs/core';
import { AppModule } from './nest-module.js';

async function bootstrap() {
  const app = await NestFactory.create(AppModule, { logger: ['error'] });
  await app.listen(process.env.PORT ?? 3000);
}
void bootstrap();
