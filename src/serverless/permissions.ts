// What a function's settings and events need of its role. The framework works that out only for roles of its own.
// https://www.serverless.com/framework/docs/providers/aws/guide/iam#auto-added-permissions-for-per-function-roles
import {
  DeployError,
  type FunctionConfig,
  type FunctionEvent,
  isMap,
  type Service,
  type Settings,
  type Statement,
} from './framework.ts';
import { arnInAccount } from './template.ts';

/** The events whose needs are known here. Lambda reads the first two with the role; the others call the function. */
const KNOWN_EVENTS = [
  'sqs',
  'stream',
  'httpApi',
  'http',
  'alb',
  'sns',
  's3',
  'schedule',
  'eventBridge',
  'cloudwatchEvent',
];

/** By a destination's `type`, and by the service in its ARN. */
const SENDS: Record<string, string> = {
  function: 'lambda:InvokeFunction',
  lambda: 'lambda:InvokeFunction',
  sqs: 'sqs:SendMessage',
  sns: 'sns:Publish',
  eventBus: 'events:PutEvents',
  events: 'events:PutEvents',
};

export function hasKnownNeeds({ events = [] }: FunctionConfig): boolean {
  return events.every((event) => KNOWN_EVENTS.some((type) => type in event));
}

export function logStatements(config: FunctionConfig, { provider }: Service): Statement[] {
  const { logGroup = `/aws/lambda/${config.name}`, logGroupClass } = { ...provider.logs?.lambda, ...config.logs };
  const groups = [logGroup, ...(logGroupClass?.toLowerCase() === 'infrequent_access' ? [`${logGroup}-ia`] : [])];
  const Resource = groups.map((group) => arnInAccount('logs', 'log-group', group, '*'));
  // A managed policy, such as that for a VPC, may allow logging anywhere.
  if (config.disableLogs) return [{ Effect: 'Deny', Action: ['logs:PutLogEvents'], Resource }];
  const Action = ['logs:CreateLogStream', 'logs:CreateLogGroup', 'logs:TagResource', 'logs:PutLogEvents'];
  return [{ Effect: 'Allow', Action, Resource }];
}

export function settingStatements(config: FunctionConfig, service: Service): Statement[] {
  const { provider } = service;
  // As in the framework, a reference gets nothing: `onError` could be a queue, and a key may have its own policy.
  const written = (arn: unknown) => (typeof arn === 'string' ? arn : undefined);
  const executions = arnInAccount('lambda', 'function', config.name, '*/durable-execution/*/*');
  return [
    ...allow(written(config.onError), 'sns:Publish'),
    ...allow(written(config.kmsKeyArn ?? provider.kmsKeyArn), 'kms:Decrypt'),
    ...allow((config.tracing || provider.tracing?.lambda) && '*', 'xray:PutTraceSegments', 'xray:PutTelemetryRecords'),
    ...fileSystemStatements(config),
    ...allow(
      config.durableConfig && executions,
      'lambda:CheckpointDurableExecution',
      'lambda:GetDurableExecutionState',
    ),
    ...Object.values(config.destinations ?? {}).flatMap((target) => destinationStatements(target, service)),
  ];
}

export function eventStatements({ events = [] }: FunctionConfig): Statement[] {
  return events.flatMap(({ sqs, stream }: FunctionEvent) => [
    ...allow(sqs && addressOf(sqs).arn, 'sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes'),
    ...(stream ? streamStatements(addressOf(stream)) : []),
  ]);
}

export function managedPolicies({ vpc }: FunctionConfig, { provider }: Service): unknown[] {
  // `vpc: ~` takes a function out of the provider's.
  if (!(vpc === undefined ? provider.vpc : vpc)) return [];
  const policy = ':iam::aws:policy/service-role/AWSLambdaVPCAccessExecutionRole';
  return [{ 'Fn::Join': ['', ['arn:', { Ref: 'AWS::Partition' }, policy]] }];
}

function fileSystemStatements({ fileSystemConfig }: FunctionConfig): Statement[] {
  if (!fileSystemConfig) return [];
  const { arn, type } = addressOf(fileSystemConfig);
  const prefix = type === 's3files' ? type : 'elasticfilesystem';
  return allow(arn, `${prefix}:ClientMount`, `${prefix}:ClientWrite`);
}

function destinationStatements(target: unknown, { functions }: Service): Statement[] {
  if (typeof target === 'string' && !target.startsWith('arn:')) {
    // By name, as a reference to a function that sends to itself would be circular. It may be called by an alias.
    const name = functions[target]?.name ?? target;
    const Resource = [arnInAccount('lambda', 'function', name), arnInAccount('lambda', 'function', name, '*')];
    return [{ Effect: 'Allow', Action: ['lambda:InvokeFunction'], Resource }];
  }
  const { arn, type } = addressOf(target);
  const action = SENDS[String(type)];
  if (action) return allow(arn, action);
  throw new DeployError(
    `Thaw cannot tell what a function needs to send to the destination ${JSON.stringify(target)}. ` +
      'Name a function, a queue, a topic or an event bus under destinations, or give the function a role of yours.',
  );
}

function streamStatements({ arn, type, consumer, destinations }: Settings): Statement[] {
  const isFannedOut = type === 'kinesis' && Boolean(consumer);
  const describing = isFannedOut ? ['DescribeStreamSummary', 'ListShards'] : ['DescribeStream', 'ListStreams'];
  // With `consumer: true` the framework makes the consumer, and names it as it likes.
  const consumerArn = consumer === true ? { 'Fn::Join': ['', [arn, '/consumer/*']] } : consumer;
  const failures = addressOf(isMap(destinations) ? destinations.onFailure : undefined);
  return [
    ...allow(arn, ...['GetRecords', 'GetShardIterator', ...describing].map((action) => `${type}:${action}`)),
    ...allow(isFannedOut && consumerArn, 'kinesis:SubscribeToShard'),
    ...allow(failures.arn, ...(failures.type === 'sns' ? ['sns:Publish'] : ['sqs:ListQueues', 'sqs:SendMessage'])),
  ];
}

/** The long form of a setting that may be a bare ARN, with the `type` that its ARN implies. */
function addressOf(setting: unknown): Settings {
  const address = isMap(setting) ? setting : { arn: setting };
  return { ...(typeof address.arn === 'string' && { type: address.arn.split(':')[2] }), ...address };
}

function allow(resource: unknown, ...Action: string[]): Statement[] {
  return resource ? [{ Effect: 'Allow', Action, Resource: [resource] }] : [];
}
