// A warm instance. Each message asks it to answer requests for so many milliseconds.
const [entry, event, answer] = process.argv.slice(2);
const context = { awsRequestId: 'bench', getRemainingTimeInMillis: () => 30_000 };
const { handler } = await import(entry);

process.on('message', async (milliseconds) => {
  const began = performance.now();
  let count = 0;
  for (; performance.now() - began < milliseconds; count++) {
    // As Lambda's runtime does, it parses each event afresh, and goes back to the event loop between two.
    const { statusCode, body } = await handler(JSON.parse(event), context);
    if (statusCode !== 200 || body !== answer) throw new Error(`${entry} answered ${statusCode} ${body}`);
    await new Promise(setImmediate);
  }
  process.send((count * 1000) / (performance.now() - began));
});
process.send(0);
