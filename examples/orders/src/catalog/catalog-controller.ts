import { Controller, Get, Query } from 'thaw/web';
import type { Catalog, Product } from './catalog';

@Controller('/products')
export class CatalogController {
  constructor(private catalog: Catalog) {}

  @Get()
  list(@Query('maxPrice') maxPrice = Infinity): Product[] {
    return this.catalog.products.filter(({ price }) => price <= maxPrice);
  }
}
