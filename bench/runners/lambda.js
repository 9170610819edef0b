// One sample, in a process of its own. Plain JavaScript that imports nothing, so that Node is as cold as it can be.
const [entry, json] = process.argv.slice(2);
const events = JSON.parse(json);
const context = { awsRequestId: 'bench', getRemainingTimeInMillis: () => 30_000 };
const answers = [];

const began = performance.now();
const { handler } = await import(entry);
for (const event of events) answers.push(await handler(event, context));
const milliseconds = performance.now() - began;
const bytes = process.memoryUsage.rss();

const bodies = answers.map(({ statusCode, body }) => ({ status: statusCode, body }));
process.getBuiltinModule('node:fs').writeSync(1, JSON.stringify({ milliseconds, bytes, answers: bodies }));
process.exit();
