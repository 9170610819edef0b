import {
  AutoConfiguration,
  ConditionalOnAny,
  ConditionalOnBean,
  ConditionalOnDeclaredProperty,
  EnableConfigurationProperties,
  Import,
} from 'thaw';
import { CheckCorsSettings } from './check-settings.ts';
import { CorsInterceptor } from './interceptor.ts';
import { ConfiguredCorsPolicy, type CorsPolicy } from './policy.ts';
import { CorsSettings } from './settings.ts';

/** Answers requests from other origins, once a file has a key under `thaw.web.cors` or the app has a `CorsPolicy`. */
@AutoConfiguration()
@ConditionalOnAny(ConditionalOnDeclaredProperty('thaw.web.cors'), ConditionalOnBean<CorsPolicy>())
@EnableConfigurationProperties(CorsSettings)
@Import(CheckCorsSettings, ConfiguredCorsPolicy, CorsInterceptor)
export class CorsAutoConfiguration {}
