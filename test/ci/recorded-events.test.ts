import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { required } from '../support/environment.ts';
import { built } from '../support/project.ts';

const folder = path.resolve(required('THAW_TEST_EVENTS'));
const read = (name) => JSON.parse(readFileSync(path.join(folder, `${name}.json`), 'utf8'));

const REQUESTS = {
  'alb-base': '/lambda',
  'alb-multi-fields': '/lambda',
  'apigw-http-iam-auth': '/iam',
  'apigw-http-jwt-authorizer-auth': '/cognito',
  'apigw-http-no-auth': '/lambda',
  'apigw-rest-console-test-ui': '/no-auth',
  'apigw-rest-no-auth': '/no-auth',
  'lambda-get-request': '/',
};
const MALFORMED = ['apigw-http-invalid', 'apigw-rest-invalid'];
const artifact = { bucket: 'lambda-artifacts-deafc19498e3f2df', key: 'b21b84d653bb07b05b1e6b33684dc11b' };
/** The function that takes each, and the payloads that its method must get. */
const MESSAGES = {
  'dynamodb-base': ['stream', { Id: 101, Message: 'New item!' }, { Id: 101, Message: 'This item has changed' }],
  'eventbridge-base': ['event', { instance_id: 'i-1234567890abcdef0', state: 'terminated' }],
  'kinesis-dynamodb-stream': [
    'stream',
    { id: 'record-1qit2y819gi', data: 'data-x6aq7ckdpgk' },
    { id: expect.stringMatching(/^record-/) },
  ],
  'kinesis-stream': ['stream', 'Hello, this is a test.', 'This is only a test.'],
  's3-base': ['object', { action: 'created', ...artifact, size: 1305107 }],
  's3-decoded-key': ['object', { action: 'created', bucket: 'sourcebucket', key: 'Happy Face.jpg' }],
  's3-delete-object': ['object', { action: 'removed', ...artifact }],
  's3-eventbridge-object-created': ['object', { action: 'created', bucket: 'example-bucket', key: 'IMG_m7fzo3.jpg' }],
  's3-sqs-event': ['object', { action: 'created', bucket: 'xxx', key: 'test.pdf' }],
  'sns-base': ['topic', 'Hello from SNS!'],
  'sqs-base': ['queue', 'Test message.', { message: 'foo1' }],
  'sqs-sns-body': ['queue', { message: 'hello world' }],
};
const ALL = [...Object.keys(REQUESTS), ...MALFORMED, ...Object.keys(MESSAGES)];

let project;
let http;
let direct;
beforeAll(async () => {
  project = await built(`
    const show = (payload: unknown) => console.log(JSON.stringify(payload));
    @Controller() export class Echo {
      @Get('/*path') @Post('/*path') route(@Param() path: string) { return '/' + path; }
      @Handler() echo(event: unknown) { return event; }
      @OnQueue('any') queue(payload: unknown) { show(payload); }
      @OnTopic('any') topic(payload: unknown) { show(payload); }
      @OnStream('any') stream(payload: unknown) { show(payload); }
      @OnObject('any') object(payload: StoredObject) { show(payload); }
      @OnEvent('EC2 Instance State-change Notification') event(payload: unknown) { show(payload); }
    }`);
  [http, direct] = [project.start(), project.start('echo')];
});

test('each file has an expected result', () => {
  const files = readdirSync(folder).filter((name) => name.endsWith('.json'));
  expect(files.sort()).toEqual(ALL.map((name) => `${name}.json`).sort());
});

test.each(ALL)('%s reaches a @Handler unchanged', async (name) => {
  expect(await direct.invoke(read(name))).toEqual(read(name));
});

test.each(MALFORMED)('%s is refused by its missing field', async (name) => {
  await expect(http.invoke(read(name))).rejects.toThrow('requestContext.stage must be a string');
});

test.each(Object.entries(REQUESTS))('%s is routed to %s', async (name, body) => {
  const headers = name === 'alb-multi-fields' ? 'multiValueHeaders' : 'headers';
  expect(await http.invoke(read(name))).toMatchObject({ statusCode: 200, body, [headers]: expect.any(Object) });
});

test.each(Object.entries(MESSAGES))(
  '%s is decoded, and refused by the http function',
  async (name, [kind, ...payloads]) => {
    const instance = project.start(kind);
    expect((await instance.invoke(read(name)))?.batchItemFailures ?? []).toEqual([]);
    expect(
      instance.logs
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject(payloads);
    await expect(http.invoke(read(name))).rejects.toThrow(`keys [${Object.keys(read(name))[0]}`);
  },
);
