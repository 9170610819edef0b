import { type App, ID, instanceName, range, type Service } from './app.ts';

const CHAIN = 10;

/** Services in chains of ten, with one route a chain. */
export function chains(size: number): App {
  const next = (index: number) => (index % CHAIN === CHAIN - 1 ? [] : [index + 1]);
  return generated(
    `${size} beans`,
    range(size).map(next),
    range(size / CHAIN).map((chain) => chain * CHAIN),
  );
}

/** Twenty routes over six layers of thirty services, each of which needs three of the next layer. */
export function sharedGraph(): App {
  const [routes, width, layers] = [20, 30, 6];
  const needs = range(routes + width * layers).map((index) => {
    const layer = index < routes ? 0 : Math.floor((index - routes) / width) + 1;
    if (layer === layers) return [];
    return [0, 11, 19].map((offset) => routes + layer * width + ((index * 7 + offset) % width));
  });
  return generated('shared graph', needs, range(routes));
}

function generated(name: string, needs: number[][], heads: number[]): App {
  const trail = (index: number | undefined): string[] =>
    index === undefined ? [] : [...trail(needs[index]?.[0]), `s${index}`];
  return {
    name,
    services: needs.map((needed, index) => service(index, needed)).reverse(),
    routes: heads.map((head, index) => ({
      prefix: `route${index}`,
      service: `Service${head}`,
      method: 'find',
      answer: { id: ID, trail: trail(head) },
    })),
  };
}

/** About 1 kB once minified, most of it methods that the measured request does not call. */
function service(index: number, needed: number[]): Service {
  const needs = needed.map((other) => `Service${other}`);
  const reports = range(4).map(
    (n) => `
      report${n}(rows: { sku: string; quantity: number; price: number }[]) {
        const kept = rows.filter((row) => row.quantity > ${n} && !this.blocked.has(row.sku));
        if (kept.length === 0) throw new Error('service ${index} has no rows for report ${n}');
        return { name: 'report-${index}-${n}', total: kept.reduce((sum, row) => sum + row.quantity * row.price, ${index}) };
      }`,
  );
  const members = `
    private blocked = new Set<string>();
    find(id: string) { return { id, trail: this.trail() }; }
    trail(): string[] { return [${needs[0] ? `...this.${instanceName(needs[0])}.trail(), ` : ''}'s${index}']; }
    ${reports.join('')}`;
  return { name: `Service${index}`, needs, members };
}

/** One route and one service. */
export const HELLO: App = {
  name: 'hello world',
  services: [{ name: 'Greeter', needs: [], members: `greet(name: string) { return { message: 'Hello, ' + name }; }` }],
  routes: [{ prefix: 'hello', service: 'Greeter', method: 'greet', answer: { message: `Hello, ${ID}` } }],
};
