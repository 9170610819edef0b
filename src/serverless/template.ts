import { type Declared, isMap, type Resource, type Service, type Settings, type Template } from './framework.ts';

/**
 * The id of a function's resource, such as `SendDashMailLambdaFunction`.
 * https://www.serverless.com/framework/docs/providers/aws/guide/resources#aws-cloudformation-resource-reference
 */
export function logicalId(name: string, type: string): string {
  const spelled = name.replaceAll('-', 'Dash').replaceAll('_', 'Underscore');
  return spelled.charAt(0).toUpperCase() + spelled.slice(1) + type;
}

export function arnOfResource(id: string): Settings {
  return { 'Fn::GetAtt': [id, 'Arn'] };
}

/** The ARN of something in the stack's own account and region. */
export function arnInAccount(service: string, ...resource: unknown[]): Settings {
  const [partition, region, account] = ['Partition', 'Region', 'AccountId'].map((name) => ({ Ref: `AWS::${name}` }));
  return { 'Fn::Join': [':', ['arn', partition, service, region, account, ...resource]] };
}

/** Adds resources that exist only if their function does. */
export function addFunctionResources(service: Service, { config }: Declared, resources: Template['Resources']): void {
  const condition = config.condition && { Condition: config.condition };
  const entries = Object.entries(resources).map(([id, resource]) => [id, { ...resource, ...condition }]);
  addResources(service, { Resources: Object.fromEntries(entries) });
}

/** Adds to `resources:`, under what the user wrote there. */
export function addResources(service: Service, added: Partial<Template> & { extensions?: Settings }): void {
  service.resources ??= {};
  for (const [section, entries] of Object.entries(added))
    service.resources[section] = merged(entries, service.resources[section] ?? {});
}

/** Sets a property of one of the framework's resources after all merging: to the user's value, if there is one. */
export function fixProperty(service: Service, id: string, key: string, value: unknown): void {
  const written = (section: string) =>
    (service.resources?.[section] as Record<string, Partial<Resource>> | undefined)?.[id]?.Properties?.[key];
  if (written('extensions') !== undefined) return;
  addResources(service, { extensions: { [id]: { Properties: { [key]: written('Resources') ?? value } } } });
}

/** As the framework merges a resource into one that it made: at any depth, and lists by position. */
function merged(under: unknown, over: unknown): unknown {
  if (Array.isArray(under) && Array.isArray(over))
    return Array.from({ length: Math.max(under.length, over.length) }, (_, at) => merged(under[at], over[at]));
  if (!isMap(under) || !isMap(over)) return over === undefined ? under : over;
  return Object.fromEntries(Object.keys({ ...under, ...over }).map((key) => [key, merged(under[key], over[key])]));
}
