// The little of the Serverless Framework that the plugin uses. osls and Serverless 3 and 4 share it.

export type Settings = Record<string, unknown>;

/** One entry of `events:`, such as `{ sqs: { arn } }`. */
export type FunctionEvent = Record<string, unknown>;

/** One entry of `functions:`. */
export interface FunctionConfig {
  name?: string;
  handler?: string;
  image?: unknown;
  runtime?: string;
  architecture?: string;
  timeout?: number;
  environment?: Settings;
  events?: FunctionEvent[];
  url?: boolean | Settings;
  package?: { artifact?: string; individually?: boolean };
  /** Thaw's own key: settings for the events that the plugin declares. */
  trigger?: Settings;
}

export interface Resource {
  Type: string;
  Properties: Settings;
  DependsOn?: string | string[];
}

export interface Template {
  Resources: Record<string, Resource>;
  Outputs: Settings;
}

export interface Statement {
  Effect: string;
  Action: string | string[];
  Resource: unknown;
}

export interface Service {
  service: string;
  custom?: Settings;
  functions: Record<string, FunctionConfig>;
  resources?: unknown;
  package: { path?: string; patterns?: string[] };
  provider: Pick<FunctionConfig, 'runtime' | 'architecture' | 'timeout' | 'environment'> & {
    apiGateway?: Settings;
    iam?: { role?: { name?: string } };
    compiledCloudFormationTemplate: Template;
  };
}

export interface Aws {
  getStage(): string;
  getRegion(): string;
  naming: { getLambdaLogicalId(name: string): string };
}

export interface Serverless {
  serviceDir: string;
  service: Service;
  processedInput: { commands: string[] };
  classes: { Error: new (message: string, code: string) => Error };
  configSchemaHandler: { defineFunctionProperties(provider: string, schema: Settings): void };
  getProvider(name: 'aws'): Aws;
}

export interface Log {
  warning(message: string): void;
  info(message: string): void;
}

/** Something that the user can mend. It is shown without a stack trace. */
export class DeployError extends Error {}

export function isMap(value: unknown): value is Settings {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
