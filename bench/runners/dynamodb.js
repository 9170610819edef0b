import { createServer } from 'node:http';
import { parentPort, workerData } from 'node:worker_threads';

// Stands in for DynamoDB. It has a thread of its own, as the main one is blocked while a sample runs.
const server = createServer((request, response) => {
  request.resume().on('end', () => response.end(JSON.stringify(workerData)));
}).listen(0, '127.0.0.1', () => parentPort.postMessage(`http://127.0.0.1:${server.address().port}`));
