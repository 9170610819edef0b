import { serve } from '@hono/node-server';
import app from './hono-app.mjs';

serve({ fetch: app.fetch, port: Number(process.env.PORT ?? 3000) });
