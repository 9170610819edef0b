import { isDeepStrictEqual } from 'node:util';
import type { FunctionEvent, Log, Resource, Service, Statement, Template } from './framework.ts';

/** The one role that the framework gives all functions. */
const SHARED = 'IamRoleLambdaExecution';
/** The events whose permissions can be told apart by function. Others, such as `kafka`, add some for the whole role. */
const SEPARABLE = [
  'httpApi',
  'http',
  'alb',
  'sqs',
  'sns',
  's3',
  'stream',
  'schedule',
  'eventBridge',
  'cloudwatchEvent',
];

export interface Grantee {
  name: string;
  logicalId: string;
  events: FunctionEvent[];
  /** For its secrets. */
  statements: Statement[];
}

export function sharedStatements({ Resources }: Template): Statement[] {
  return Resources[SHARED] ? [...policyOf(Resources[SHARED]).Statement] : [];
}

/**
 * Gives each function a copy of the shared role, with its own triggers and secrets and no other's. Copying keeps all
 * that the user and other plugins put there. `forEvents` are the statements that the framework added for events.
 */
export function assignRoles(service: Service, grantees: Grantee[], forEvents: Statement[], log: Log): void {
  const { Resources } = service.provider.compiledCloudFormationTemplate;
  const shared = Resources[SHARED];
  // A policy that is attached to the role, or a trust in its name, would not hold for a copy.
  const isPinned = mentions(service.resources, SHARED) || Boolean(service.provider.iam?.role?.name);
  if (shared && isPinned)
    log.warning(`The functions share one role, because serverless.yml names or refers to ${SHARED}.`);

  const forShared: Statement[] = [];
  for (const { name, logicalId, events, statements } of grantees) {
    const lambda = Resources[logicalId] as Resource;
    const users = Object.values(Resources).filter(({ Properties }) => mentions(Properties, logicalId));
    giveSchedulerARole(Resources, logicalId, users);

    if (!shared || !isDeepStrictEqual(lambda.Properties.Role, arnOf(SHARED))) {
      if (statements.length > 0)
        log.warning(`The function '${name}' has a role of yours, which must allow ${JSON.stringify(statements)}`);
    } else if (isPinned || !events.every((event) => SEPARABLE.some((type) => type in event))) {
      forShared.push(...statements);
    } else {
      const id = logicalId.replace(/LambdaFunction$/, 'LambdaRole');
      const mappings = users.filter(({ Type }) => Type === 'AWS::Lambda::EventSourceMapping');
      const kept = policyOf(shared).Statement.flatMap((statement) =>
        forEvents.includes(statement) ? narrowed(statement, [events, mappings]) : [statement],
      );
      Resources[id] = copyOf(shared, [...kept, ...statements]);
      lambda.Properties.Role = arnOf(id);
      for (const user of [lambda, ...users])
        user.DependsOn &&= [user.DependsOn].flat().map((other) => (other === SHARED ? id : other));
    }
  }
  if (shared) policyOf(shared).Statement.push(...forShared);
  if (!isPinned && !mentions(Object.values(Resources), SHARED)) delete Resources[SHARED];
}

/** The framework has EventBridge Scheduler take the function's own role, and with it all that the function may do. */
function giveSchedulerARole(resources: Template['Resources'], logicalId: string, users: Resource[]): void {
  const id = logicalId.replace(/LambdaFunction$/, 'SchedulerRole');
  for (const { Properties } of users.filter(({ Type }) => Type === 'AWS::Scheduler::Schedule')) {
    const target = Properties.Target as { Arn: unknown; RoleArn: unknown };
    if (!isDeepStrictEqual(target.RoleArn, arnOf(SHARED))) continue;
    target.RoleArn = arnOf(id);
    resources[id] = copyOf(
      resources[SHARED] as Resource,
      [{ Effect: 'Allow', Action: ['lambda:InvokeFunction'], Resource: [target.Arn] }],
      'scheduler',
    );
    delete resources[id].Properties.ManagedPolicyArns;
  }
}

/** It keeps the path, tags and permissions boundary. CloudFormation picks the name. */
function copyOf(shared: Resource, statements: Statement[], trusted = 'lambda'): Resource {
  const role = structuredClone(shared);
  delete role.Properties.RoleName;
  role.Properties.AssumeRolePolicyDocument = {
    Version: '2012-10-17',
    Statement: [{ Effect: 'Allow', Principal: { Service: [`${trusted}.amazonaws.com`] }, Action: ['sts:AssumeRole'] }],
  };
  policyOf(role).Statement = structuredClone(statements);
  return role;
}

function narrowed(statement: Statement, users: unknown): Statement[] {
  const all = [statement.Resource].flat().filter((resource) => mentions(users, resource));
  const Resource = [...new Map(all.map((resource) => [JSON.stringify(resource), resource])).values()];
  return Resource.length > 0 ? [{ ...statement, Resource }] : [];
}

function policyOf({ Properties }: Resource): { Statement: Statement[] } {
  return (Properties.Policies as [{ PolicyDocument: { Statement: Statement[] } }])[0].PolicyDocument;
}

/** Whether a value is somewhere in another, as a key, a whole value or the resource of a `!Sub`. */
function mentions(within: unknown, value: unknown): boolean {
  const text = JSON.stringify(within ?? null);
  const forms = typeof value === 'string' ? [`\${${value}}`, `\${${value}.`, `"${value}.Arn"`] : [];
  return [JSON.stringify(value), ...forms].some((form) => text.includes(form));
}

function arnOf(logicalId: string): unknown {
  return { 'Fn::GetAtt': [logicalId, 'Arn'] };
}
