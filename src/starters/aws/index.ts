export { AwsAutoConfiguration } from './auto-configuration.ts';
export { AwsSettings } from './settings.ts';
