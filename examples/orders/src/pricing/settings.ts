import { ConfigurationProperties, Min } from 'thaw';

@ConfigurationProperties('pricing')
export class PricingSettings {
  /** In cents. */
  @Min(0) shipping!: number;
  /** The total, in cents, from which shipping is free. */
  @Min(0) freeShippingFrom = Infinity;
}
