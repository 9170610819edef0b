export { CorsAutoConfiguration } from './auto-configuration.ts';
export type { CorsPolicy, CorsRules } from './policy.ts';
