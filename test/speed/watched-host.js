import { writeSync } from 'node:fs';
import { registerHooks } from 'node:module';

// Answers one event from cold, and prints all that the artifact loaded and touched for it.

const COSTLY_GLOBALS = `fetch Request Response Headers FormData WebSocket Blob File ReadableStream WritableStream
  TransformStream TextDecoder AbortController AbortSignal DOMException crypto performance Intl navigator console`;

const [entry, json] = process.argv.slice(2);
const files = [];
const touched = new Set();

registerHooks({
  load(url, context, next) {
    const module = next(url, context);
    if (url.startsWith('file:')) files.push(Buffer.byteLength(module.source));
    else touched.add(url);
    return module;
  },
});

function watch(owner, name) {
  const value = owner[name];
  Object.defineProperty(owner, name, { configurable: true, get: () => touched.add(name) && value });
}

for (const name of COSTLY_GLOBALS.split(/\s+/)) watch(globalThis, name);
for (const owner of [String, Number, Date]) {
  for (const name of Object.getOwnPropertyNames(owner.prototype))
    if (/locale/i.test(name)) watch(owner.prototype, name);
}
for (const name of ['stdout', 'stderr']) watch(process, name);
const { getBuiltinModule } = process;
process.getBuiltinModule = (name) => touched.add(name) && getBuiltinModule(name);
touched.clear();

const { statusCode } = await (await import(entry)).handler(JSON.parse(json), { awsRequestId: 'watched' });
const bytes = files.reduce((sum, size) => sum + size);
writeSync(1, JSON.stringify({ statusCode, files: files.length, bytes, touched: [...touched] }));
