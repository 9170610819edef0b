import { LocalWorker } from '../../dist/adapters/azure/local-worker.js';

// One sample on Azure: the artifact's own copy of the real library, under a stand-in for the host.
const [entry, json] = process.argv.slice(2);
const [{ rawPath }] = JSON.parse(json);
const http = { method: 'GET', url: `http://localhost${rawPath}`, headers: {} };
const worker = new LocalWorker();

const began = performance.now();
await import(entry);
await worker.start();
const response = await worker.invoke('zz-http', 'bench', { data: { http } });
const milliseconds = performance.now() - began;

const answers = [{ status: Number(response.http.statusCode), body: Buffer.from(response.http.body.bytes).toString() }];
console.log(JSON.stringify({ milliseconds, bytes: process.memoryUsage.rss(), answers }));
process.exit();
