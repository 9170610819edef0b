import { Component, Order } from 'thaw';

export interface PricingRule {
  /** Takes and gives a total in cents. */
  apply(total: number): number;
}

@Component()
@Order(1)
export class VolumeDiscount implements PricingRule {
  apply(total: number): number {
    return total >= 10_000 ? Math.round(total * 0.9) : total;
  }
}

@Component()
@Order(2)
export class Shipping implements PricingRule {
  apply(total: number): number {
    return total >= 5000 ? total : total + 490;
  }
}
