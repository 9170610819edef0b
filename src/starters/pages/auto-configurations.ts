import {
  AutoConfiguration,
  ConditionalOnAny,
  ConditionalOnBean,
  ConditionalOnDeclaredProperty,
  ConditionalOnMissingBean,
  ConditionalOnPackage,
  ConditionalOnResource,
  ConditionalOnWebApplication,
  EnableConfigurationProperties,
  Import,
} from 'thaw';
import type { ViewResolver } from 'thaw/web';
import { CompileTemplates } from './compile-templates.ts';
import { EmbedMessages } from './embed-messages.ts';
import { EmbedStaticFiles } from './embed-static-files.ts';
import { LocaleInterceptor, RequestLocaleResolver } from './locales.ts';
import type { MessageSource } from './messages.ts';
import { MessageSettings, StaticSettings } from './settings.ts';
import type { ResourceHandler } from './static-files.ts';

/** Serves the files of `static/` and `public/`. */
@AutoConfiguration()
@ConditionalOnWebApplication()
@ConditionalOnAny(
  ConditionalOnResource('static'),
  ConditionalOnResource('public'),
  ConditionalOnDeclaredProperty('thaw.web.static'),
)
@ConditionalOnMissingBean<ResourceHandler>()
@EnableConfigurationProperties(StaticSettings)
@Import(EmbedStaticFiles)
export class StaticFilesAutoConfiguration {}

/** Renders a `View` with the Handlebars template of its name in `templates/`. */
@AutoConfiguration()
@ConditionalOnWebApplication()
@ConditionalOnResource('templates')
@ConditionalOnPackage('handlebars')
@ConditionalOnMissingBean<ViewResolver>()
@Import(CompileTemplates)
export class TemplatesAutoConfiguration {}

/** Reads `messages*.properties`, and finds each request's locale. */
@AutoConfiguration()
@ConditionalOnAny(
  ConditionalOnResource('messages.properties'),
  ConditionalOnDeclaredProperty('thaw.messages'),
  ConditionalOnBean<MessageSource>(),
)
@EnableConfigurationProperties(MessageSettings)
@Import(EmbedMessages, RequestLocaleResolver, LocaleInterceptor)
export class MessagesAutoConfiguration {}
