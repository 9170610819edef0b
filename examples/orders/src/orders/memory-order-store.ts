import { PostConstruct, Repository } from 'thaw';
import type { Order, OrderStore } from './order';

/** Keeps orders for as long as the instance lives, so the example needs no database. */
@Repository()
export class MemoryOrderStore implements OrderStore {
  private orders = new Map<string, Order>();
  private lastId = 0;

  @PostConstruct()
  async seed(): Promise<void> {
    await this.add({ lines: [{ sku: 'mug', quantity: 1 }], total: 1690 });
  }

  async find(id: string): Promise<Order | undefined> {
    return this.orders.get(id);
  }

  async list(limit: number): Promise<Order[]> {
    return [...this.orders.values()].slice(0, limit);
  }

  async add(draft: Omit<Order, 'id'>): Promise<Order> {
    const order = { id: String(++this.lastId), ...draft };
    this.orders.set(order.id, order);
    return order;
  }

  async remove(id: string): Promise<void> {
    this.orders.delete(id);
  }
}
