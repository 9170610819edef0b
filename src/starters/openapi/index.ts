export { OpenApiAutoConfiguration } from './auto-configuration.ts';
export { ApiGroup, ApiHidden } from './decorators.ts';
export type { ApiDocsHandler } from './endpoint.ts';
