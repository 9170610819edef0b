/** Services form chains of this length, and each chain has one route. */
const CHAIN = 10;

export type Files = Record<string, string>;

/** The request that is measured, and the answer that it must get. */
export function probe(chain: number): { path: string; body: string } {
  const last = chain * CHAIN + CHAIN - 1;
  const trail = Array.from({ length: CHAIN }, (_, step) => `s${last - step}`);
  return { path: `/chain${chain}/42`, body: JSON.stringify({ id: '42', trail }) };
}

/** The app as a Thaw user writes it. */
export function thawApp(services: number): Files {
  const files: Files = { 'src/app.ts': `import { Application } from 'thaw';\n@Application()\nexport class App {}\n` };
  for (const index of range(services)) {
    files[`src/service${index}.ts`] = `import { Service } from 'thaw';\n${service(index, '@Service()')}`;
  }
  for (const chain of range(services / CHAIN)) {
    const head = chain * CHAIN;
    files[`src/controller${chain}.ts`] = `
      import { Controller, Get, Param } from 'thaw/web';
      import { Service${head} } from './service${head}';

      @Controller('/chain${chain}')
      export class Controller${chain} {
        constructor(private service: Service${head}) {}
        @Get('/:id') find(@Param('id') id: string) { return { id, trail: this.service.trail() }; }
      }`;
  }
  return files;
}

/** The same, with the measured controller also taking a class of ten fields, bound from a file and a variable. */
export function configuredThawApp(services: number): Files {
  const files = thawApp(services);
  const controller = files['src/controller0.ts']?.replace('constructor(', 'constructor(private settings: Settings, ');
  return {
    ...files,
    'src/controller0.ts': `import { Settings } from './settings';${controller}`,
    'application.yml': `shop: { table: orders, region: eu-west-1, page-size: 50, audit: true, timeout: 30s, mode: fast, hosts: [a, b] }`,
    'src/settings.ts': `
      import { ConfigurationProperties, type Duration, Min } from 'thaw';
      @ConfigurationProperties('shop')
      export class Settings {
        table!: string; region!: string; stage!: string; currency = 'EUR';
        @Min(1) pageSize = 20; retries = 3; audit = false; timeout: Duration = 1000;
        mode: 'fast' | 'safe' = 'safe'; hosts: string[] = [];
      }`,
  };
}

/** Every sample gets these, and no other variable. */
export const VARIABLES = {
  SHOP_STAGE: 'prod',
  ...Object.fromEntries(range(30).map((n) => [`AWS_LAMBDA_OTHER_${n}`, 'x'])),
};

/** The same services with no framework: created at the top of the handler's module, and routed by a map. */
export function handWiredApp(services: number): Files {
  const files: Files = {};
  for (const index of range(services)) files[`src/service${index}.ts`] = service(index, '');
  const create = (index: number): string => `new Service${index}(${endsChain(index) ? '' : create(index + 1)})`;
  files['src/index.ts'] = `
    ${range(services)
      .map((index) => `import { Service${index} } from './service${index}';`)
      .join('\n')}
    const routes = new Map([${range(services / CHAIN).map((chain) => `['chain${chain}', ${create(chain * CHAIN)}]`)}]);

    export async function handler(event) {
      const [, name, id] = event.rawPath.split('/');
      const service = routes.get(name);
      if (!service) return { statusCode: 404 };
      const body = JSON.stringify({ id, trail: service.trail() });
      return { statusCode: 200, headers: { 'content-type': 'application/json' }, body };
    }`;
  return files;
}

/** The floor: a handler that knows the answer. */
export function emptyApp(): Files {
  return {
    'src/index.ts': `export const handler = async () => ({ statusCode: 200, body: ${JSON.stringify(probe(0).body)} });`,
  };
}

/** About 1 kB once minified, most of it methods that the measured request does not call. */
function service(index: number, decorator: string): string {
  const next = endsChain(index) ? undefined : `Service${index + 1}`;
  const reports = range(4).map(
    (n) => `
      report${n}(rows: { sku: string; quantity: number; price: number }[]) {
        const kept = rows.filter((row) => row.quantity > ${n} && !this.blocked.has(row.sku));
        if (kept.length === 0) throw new Error('service ${index} has no rows for report ${n}');
        return { name: 'report-${index}-${n}', total: kept.reduce((sum, row) => sum + row.quantity * row.price, ${index}) };
      }`,
  );
  return `
    ${next ? `import { ${next} } from './service${index + 1}';` : ''}
    ${decorator}
    export class Service${index} {
      private blocked = new Set<string>();
      ${next ? `constructor(private next: ${next}) {}` : ''}
      trail(): string[] { return [${next ? '...this.next.trail(), ' : ''}'s${index}']; }
      ${reports.join('')}
    }`;
}

function endsChain(index: number): boolean {
  return index % CHAIN === CHAIN - 1;
}

function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}
