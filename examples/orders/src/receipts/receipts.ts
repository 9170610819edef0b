import { Bean, Configuration, Service } from 'thaw';
import type { Order } from '../orders/order';

@Configuration()
export class Formats {
  /** Node takes longer to load `Intl` than the rest of this app takes to start. */
  @Bean()
  money(): Intl.NumberFormat {
    return new Intl.NumberFormat('en-IE', { style: 'currency', currency: 'EUR' });
  }
}

@Service()
export class Receipts {
  constructor(private money: Intl.NumberFormat) {}

  send({ id, email, total }: Order): void {
    console.log(`To ${email}: thank you for order ${id}, ${this.money.format(total / 100)} in all.`);
  }
}
