export {
  MessagesAutoConfiguration,
  StaticFilesAutoConfiguration,
  TemplatesAutoConfiguration,
} from './auto-configurations.ts';
export type { Locale, LocaleResolver } from './locales.ts';
export type { MessageSource } from './messages.ts';
export type { ResourceHandler } from './static-files.ts';
export type { TemplateHelper } from './template-helpers.ts';
