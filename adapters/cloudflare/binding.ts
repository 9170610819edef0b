import { env } from 'cloudflare:workers';

export function binding(name: string): unknown {
  if (env[name] === undefined)
    throw new Error(`This Worker has no binding '${name}'. Declare it for this environment in wrangler.jsonc.`);
  return env[name];
}
