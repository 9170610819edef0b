import { Service } from 'thaw';

export interface Product {
  sku: string;
  name: string;
  /** In cents. */
  price: number;
}

@Service()
export class Catalog {
  readonly products: Product[] = [
    { sku: 'tea', name: 'Green tea, 100 g', price: 650 },
    { sku: 'mug', name: 'Stoneware mug', price: 1200 },
    { sku: 'pot', name: 'Cast-iron pot', price: 4800 },
  ];

  find(sku: string): Product | undefined {
    return this.products.find((product) => product.sku === sku);
  }
}
