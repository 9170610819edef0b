import { ConfigurationProperties, NotBlank } from 'thaw';

@ConfigurationProperties('greeting')
export class GreetingSettings {
  /** What comes before the name. */
  @NotBlank() salutation = 'Good day';
}
