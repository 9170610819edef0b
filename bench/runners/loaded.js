import { registerHooks } from 'node:module';

// Prints how many bytes of code an artifact loads for one request.
const [entry, event] = process.argv.slice(2);
let bytes = 0;
registerHooks({
  load(url, context, next) {
    const module = next(url, context);
    bytes += Buffer.byteLength(module.source ?? '');
    return module;
  },
});
const { statusCode } = await (await import(entry)).handler(JSON.parse(event));
if (statusCode !== 200) throw new Error(`${entry} answered ${statusCode}.`);
console.log(`${bytes}`);
