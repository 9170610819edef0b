import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { busEvent, kinesisEvent, s3Event, sqsEvent } from '../support/lambda-events.ts';
import { built } from '../support/project.ts';

let project;
beforeAll(async () => {
  project = await built(`
    interface Job { key: string; wait?: number; fail?: boolean; hang?: boolean }
    const show = (value: unknown) => console.log('>' + JSON.stringify(value, (_, v) => typeof v === 'bigint' ? v + 'n' : v));
    @Component() export class Jobs {
      private running = 0;
      @OnQueue('jobs', { concurrency: 3 }) @OnStream('jobs', { name: 'records' }) @OnEvent('JobDue', { name: 'due' })
      async work({ key, wait = 0, fail, hang }: Job) {
        const running = ++this.running;
        await new Promise((resolve) => hang || setTimeout(resolve, wait));
        this.running--;
        if (fail) throw new Error('Job ' + key + ' failed.');
        show({ key, running });
      }
      @OnQueue('any') any(payload: unknown, { raw, ...metadata }: MessageMetadata) { show({ payload, ...metadata }); }
      @OnObject('uploads') upload({ key }: StoredObject) { show(key); }
      @OnStream('items') item(item: { id: bigint; tags?: Set<string>; more?: unknown }, { change, previous }: MessageMetadata) {
        show({ ...item, tags: item.tags && [...item.tags], change, previous });
      }
    }`);
});

const shown = ({ logs }) => (logs.match(/(?<=^>).*/gm) ?? []).map((line) => JSON.parse(line));
const messages = (jobs) => jobs.map(({ group, ...job }) => ({ id: job.key, group, body: JSON.stringify(job) }));
const failures = (result) => result.batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);

test('random FIFO batches keep each group in order up to its first failure, and report all the rest', async () => {
  const instance = project.start('work');
  const job = fc.record({
    group: fc.constantFrom('a', 'b', 'c'),
    wait: fc.nat(3),
    fail: fc.constantFrom(false, false, true),
  });
  const property = fc.asyncProperty(fc.array(job, { minLength: 1, maxLength: 10 }), async (generated) => {
    const jobs = generated.map((found, index) => ({ ...found, key: `${found.group}${index}` }));
    const before = shown(instance).length;
    const reported = failures(await instance.invoke(sqsEvent(messages(jobs), 'jobs.fifo')));

    const isBlocked = ({ group }, index) =>
      jobs.slice(0, index + 1).some((other) => other.group === group && other.fail);
    expect(reported).toEqual(jobs.filter(isBlocked).map(({ key }) => key));
    const byGroup = (all) => all.map(({ key }) => key).toSorted((a, b) => a[0].localeCompare(b[0]));
    expect(byGroup(shown(instance).slice(before))).toEqual(byGroup(jobs.filter(({ key }) => !reported.includes(key))));
  });
  await fc.assert(property, { seed: 11, numRuns: 40 });
});

test('a batch runs side by side, up to its concurrency', async () => {
  const instance = project.start('work');
  await instance.invoke(sqsEvent(messages([...'abcdefgh'].map((key) => ({ key, wait: 5 })))));
  expect(Math.max(...shown(instance).map(({ running }) => running))).toBe(3);
});

test('near the deadline, what has not ended or begun is reported', async () => {
  const instance = project.start('work');
  await instance.invoke(sqsEvent(messages([{ key: 'warm' }])));
  const jobs = [{ key: 'done' }, ...[...'abc'].map((key) => ({ key, hang: true })), { key: 'never' }];
  expect(failures(await instance.invoke(sqsEvent(messages(jobs)), { timeout: 1000 }))).toEqual([
    'a',
    'b',
    'c',
    'never',
  ]);
  expect(instance.logs).toContain('for lack of time, in invocation invocation-2: a, b, c, never');
});

test('a stream reports its first failure only', async () => {
  const jobs = [{ key: '1' }, { key: '2', fail: true }, { key: '3' }];
  expect(failures(await project.start('records').invoke(kinesisEvent(messages(jobs))))).toEqual(['2']);
});

test('an invalid payload is logged by its field, without its values', async () => {
  const instance = project.start('work');
  await instance.invoke(sqsEvent([{ id: '1', body: '{"wait":"hunter2"}' }]));
  expect(instance.logs).toMatch(/work failed on message 1 .*key is required; wait must be a number/);
  expect(instance.logs).not.toContain('hunter2');
});

test('an event of another type does not reach the method', async () => {
  const instance = project.start('due');
  const event = { ...busEvent(messages([{ key: 'a' }])), 'detail-type': 'JobCancelled' };
  await expect(instance.invoke(event)).rejects.toThrow("takes 'JobDue' events, but got a 'JobCancelled'");
  expect(shown(instance)).toEqual([]);
});

test("SNS's envelope comes off, and its attributes stay", async () => {
  const instance = project.start('any');
  const envelope = {
    Type: 'Notification',
    TopicArn: 'arn',
    Message: '{"a":1}',
    MessageAttributes: { tier: { Value: 'gold' } },
  };
  await instance.invoke(sqsEvent([{ id: '1', body: JSON.stringify(envelope) }]));
  expect(shown(instance)).toEqual([
    { payload: { a: 1 }, id: '1', source: expect.stringMatching(/:jobs$/), attempt: 1, attributes: { tier: 'gold' } },
  ]);
});

test("S3's notification comes through SNS and SQS, and its test event is acknowledged", async () => {
  const instance = project.start('upload');
  const Message = JSON.stringify(s3Event({ bucket: 'uploads', key: 'é & 100%.txt' }));
  const bodies = [
    { Service: 'Amazon S3', Event: 's3:TestEvent' },
    { Type: 'Notification', TopicArn: 'arn', Message },
  ];
  const result = await instance.invoke(
    sqsEvent(bodies.map((body, id) => ({ id: `${id}`, body: JSON.stringify(body) }))),
  );
  expect([failures(result), shown(instance)]).toEqual([[], ['é & 100%.txt']]);
});

test("a table's item is unmarshalled, with no digit lost", async () => {
  const instance = project.start('item');
  const id = { N: '9007199254740993' };
  const more = { M: { list: { L: [{ BOOL: false }, { NULL: true }, { N: '0' }, { S: '' }] } } };
  const record = (eventName, images) => ({
    eventSource: 'aws:dynamodb',
    eventName,
    dynamodb: { SequenceNumber: eventName, Keys: { id }, ...images },
  });
  await instance.invoke({
    Records: [record('INSERT', { NewImage: { id, tags: { SS: ['x'] }, more } }), record('REMOVE')],
  });
  expect(shown(instance)).toEqual([
    { id: '9007199254740993n', tags: ['x'], more: { list: [false, null, 0, ''] }, change: 'insert' },
    { id: '9007199254740993n', change: 'remove' },
  ]);
});

test('a malformed event is refused by what is wrong, and the instance goes on', async () => {
  const instance = project.start('work');
  const [good] = sqsEvent(messages([{ key: 'a' }])).Records;
  await expect(instance.invoke({ Records: [good, { ...good, messageId: 1 }] })).rejects.toThrow(
    'Records[1].messageId must be a string',
  );
  await expect(instance.invoke({ Records: [good, null] })).rejects.toThrow('Records[1] must be an object');
  await expect(instance.invoke(kinesisEvent(messages([{ key: 'a' }])))).rejects.toThrow(
    /from aws:sqs, but got .* from aws:kinesis/,
  );
  await expect(instance.invoke(null)).rejects.toThrow('but got null');
  expect(failures(await instance.invoke({ Records: [good] }))).toEqual([]);
});
