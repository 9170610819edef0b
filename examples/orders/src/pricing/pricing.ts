import { Handler, Service } from 'thaw';
import { ResponseStatusException } from 'thaw/web';
import type { Catalog } from '../catalog/catalog';
import type { PricingRule } from './rules';

export interface Line {
  sku: string;
  quantity: number;
}

export interface Cart {
  lines: Line[];
}

@Service()
export class Pricing {
  constructor(
    private catalog: Catalog,
    private rules: PricingRule[],
  ) {}

  @Handler()
  quote({ lines }: Cart): { total: number } {
    if (!lines?.length) throw new ResponseStatusException(422, 'The cart is empty.');
    const subtotal = lines.reduce((sum, line) => sum + this.priceOf(line), 0);
    return { total: this.rules.reduce((total, rule) => rule.apply(total), subtotal) };
  }

  private priceOf({ sku, quantity }: Line): number {
    const product = this.catalog.find(sku);
    if (!product) throw new ResponseStatusException(422, `There is no product '${sku}'.`);
    if (!Number.isInteger(quantity) || quantity < 1) {
      throw new ResponseStatusException(422, `The quantity of '${sku}' must be a whole number above zero.`);
    }
    return product.price * quantity;
  }
}
