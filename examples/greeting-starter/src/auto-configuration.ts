import {
  AutoConfiguration,
  Bean,
  ConditionalOnMissingBean,
  ConditionalOnProperty,
  EnableConfigurationProperties,
} from 'thaw';
import { type Greeter, PoliteGreeter } from './greeter.js';
import { GreetingSettings } from './settings.js';

@AutoConfiguration()
@ConditionalOnProperty({ name: 'greeting.enabled', havingValue: 'true', matchIfMissing: true })
@EnableConfigurationProperties(GreetingSettings)
export class GreetingAutoConfiguration {
  @Bean()
  @ConditionalOnMissingBean()
  greeter(settings: GreetingSettings): Greeter {
    return new PoliteGreeter(settings.salutation);
  }
}
