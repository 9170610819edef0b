// One sample, in a process of its own. Plain JavaScript, so that Node loads nothing for it beforehand.
const [entry, json] = process.argv.slice(2);
const event = JSON.parse(json);

const began = performance.now();
const { handler } = await import(entry);
const { statusCode, body } = await handler(event, { awsRequestId: 'bench' });
const milliseconds = performance.now() - began;

process.stdout.write(JSON.stringify({ milliseconds, statusCode, body }));
