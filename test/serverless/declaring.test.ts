import { expect, test } from 'vitest';
import { Project } from '../support/project.ts';
import { packaged } from './host.ts';

const QUEUE = 'arn:aws:sqs:us-east-1:000000000000:orders';
const app = (methods, yaml = '') =>
  new Project({ 'src/main.ts': `@Controller() export class Shop { ${methods} }`, 'application.yml': yaml });
const declared = (project, settings = {}) => packaged(project, settings, 'print');

test.each([
  ['orders', 'custom.thaw must be a map'],
  [{ smokeload: false }, 'custom.thaw.smokeload is not an option. Did you mean smokeLoad?'],
  [{ http: 'alb', wrap: true }, /http must be httpApi, rest or url, but it is "alb".\n.*wrap must be the path/],
  [{ project: 'nowhere' }, 'is not a folder'],
])('the options %j are refused', async (thaw, message) => {
  await expect(declared(app(''), { thaw })).rejects.toThrow(message);
});

test.each([
  ["@OnQueue('orders') charge() {}", { chrage: { timeout: 9 } }, 'Did you mean charge?'],
  ["@OnQueue('my orders') charge() {}", {}, "The queue 'my orders' cannot be created"],
  ["@OnQueue('a-b') one() {} @OnQueue('a_b') two() {}", {}, 'would both be the resource ABQueue'],
  ["@OnStream('clicks') count() {}", {}, 'needs the ARN of a Kinesis or DynamoDB stream, but has "clicks"'],
  ["@Get('/') home() {}", { http: { url: true, trigger: { authorizer: 'aws_iam' } } }, 'would have no effect'],
])('%s with the functions %j is refused', async (methods, functions, message) => {
  await expect(declared(app(methods), { functions })).rejects.toThrow(message);
});

test("the user's events take the place of Thaw's, and still report failed messages", async () => {
  const route = { httpApi: { method: 'GET', path: '/', authorizer: 'jwt' } };
  const ping = { schedule: 'rate(5 minutes)' };
  const project = app("@Get('/') home() {} @OnQueue('orders') charge() {} @OnTopic('news') send() {}");
  const given = { http: { events: [route] }, charge: { events: [{ sqs: QUEUE }] }, send: { events: [ping] } };
  const { functions } = await declared(project, { functions: given });
  expect(functions.http.events).toEqual([route]);
  expect(functions.charge.events).toEqual([{ sqs: { arn: QUEUE, functionResponseType: 'ReportBatchItemFailures' } }]);
  expect(functions.send.events).toEqual([ping, { sns: { arn: { Ref: 'NewsTopic' }, topicName: 'news' } }]);
});

test("a profile that is given beats the stage's, and the app's architecture is the function's", async () => {
  const yaml = `queue: orders\nthaw.lambda.architecture: arm64\n---\nthaw.config.activate.on-profile: live\nqueue: ${QUEUE}`;
  const project = app("@OnQueue('${queue}') charge() {}", yaml);
  const { functions } = await declared(project, { thaw: { profile: 'live' }, provider: { runtime: 'python3.13' } });
  expect(functions.charge).toMatchObject({
    runtime: 'nodejs24.x',
    architecture: 'arm64',
    events: [{ sqs: { arn: QUEUE } }],
  });
});

test('streaming behind an HTTP API is refused', async () => {
  const project = app("@Get('/') home() {}", 'thaw.lambda.streaming: true');
  await expect(declared(project, { thaw: { http: 'httpApi' } })).rejects.toThrow('needs a function URL');
});
