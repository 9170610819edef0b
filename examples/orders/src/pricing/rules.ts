import { Component, ConditionalOnProperty, Order } from 'thaw';
import type { PricingSettings } from './settings';

export interface PricingRule {
  /** Takes and gives a total in cents. */
  apply(total: number): number;
}

@Component()
@Order(1)
@ConditionalOnProperty({ name: 'pricing.discounts', matchIfMissing: true })
export class VolumeDiscount implements PricingRule {
  apply(total: number): number {
    return total >= 10_000 ? Math.round(total * 0.9) : total;
  }
}

@Component()
@Order(2)
export class Shipping implements PricingRule {
  constructor(private settings: PricingSettings) {}

  apply(total: number): number {
    return total >= this.settings.freeShippingFrom ? total : total + this.settings.shipping;
  }
}
