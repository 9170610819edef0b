import { describe, expect, test } from 'vitest';
import { resultOf } from '../support/project.ts';

/** What a bean with these constructor parameters receives, each bean shown by its `id`. */
function injected(parameters, beans) {
  return resultOf(`
    ${beans}
    const show = (value: any): unknown =>
      value instanceof Map ? [...value].map(([name, bean]) => name + '=' + show(bean))
      : value instanceof Set ? { set: [...value].map(show) }
      : Array.isArray(value) ? value.map(show)
      : value === undefined ? 'undefined' : (value?.id ?? value);
    @Component() export class Main {
      args: any[];
      constructor(${parameters}) { this.args = [${parameters.match(/\b[a-z]\w*(?=\??:| =)/g)}]; }
      @Handler() run() { return Promise.all(this.args.map(async (arg) => arg?.get && !(arg instanceof Map) ? { lazy: show(await arg.get()) } : show(arg))); }
    }`);
}

const STORES = `
  interface Store { id: string }
  @Repository() class Memory implements Store { id = 'memory'; }
  @Repository() @Qualifier('durable') class Disk implements Store { id = 'disk'; }`;

describe('by type', () => {
  test('a bean matches its class, its base classes, its interfaces and theirs', async () => {
    const beans = `
      interface Closeable { id: string }
      interface Store extends Closeable {}
      abstract class Base implements Store { id = 'disk'; }
      @Repository() class Disk extends Base {}`;
    expect(await injected('a: Disk, b: Base, c: Store, d: Closeable', beans)).toEqual(['disk', 'disk', 'disk', 'disk']);
  });

  test('a class of the same structure does not match', async () => {
    const beans = `interface Store { id: string } @Service() class Lookalike { id = 'no'; }`;
    expect(await injected('store?: Store', beans)).toEqual(['undefined']);
  });

  test('a type alias of an object or a function is an identity too', async () => {
    const beans = `
      type Port = { id: string };
      type Clock = () => number;
      @Service() class Adapter implements Port { id = 'adapter'; }
      @Configuration() class Time { @Bean() now(): Clock { return Object.assign(() => 1, { id: 'clock' }); } }`;
    expect(await injected('a: Port, b: Clock', beans)).toEqual(['adapter', 'clock']);
  });

  test('an intersection takes the bean that is all of its parts', async () => {
    const beans = `${STORES} interface Audited {} @Service() class Both implements Store, Audited { id = 'both'; }`;
    expect(await injected('a: Store & Audited', beans)).toEqual(['both']);
  });

  test('two classes of one name are distinct beans, and keep that name', async () => {
    const result = await resultOf({
      'src/a/client.ts': `@Service() export class Client { id = 'a'; }`,
      'src/b/client.ts': `@Service() export class Client { id = 'b'; }`,
      'src/main.ts': `
        import { Client as A } from './a/client';
        import { Client as B } from './b/client';
        @Service() export class Main {
          constructor(private b: B, private a: A) {}
          @Handler() run() { return [this.a, this.b].map((client) => client.constructor.name + client.id); }
        }`,
    });
    expect(result).toEqual(['Clienta', 'Clientb']);
  });

  test("a library's class and interface match through its declarations", async () => {
    const result = await resultOf({
      'node_modules/db/package.json': '{ "name": "db", "main": "index.js" }',
      'node_modules/db/index.js': 'exports.Pool = class Pool { id = "pool" };',
      'node_modules/db/index.d.ts':
        'export interface Db { id: string } export declare class Pool implements Db { id: string }',
      'src/main.ts': `
        import { type Db, Pool } from 'db';
        @Configuration() export class Data { @Bean() pool() { return new Pool(); } }
        @Service() export class Main { constructor(private db: Db) {} @Handler() run() { return this.db.id; } }`,
    });
    expect(result).toBe('pool');
  });

  test('a primitive matches by name or qualifier, never by accident', async () => {
    const beans = `@Configuration() class Values { @Bean() port() { return 80; } @Bean() hosts() { return ['a']; } }`;
    expect(
      await injected(`port: number, retries = 3, @Qualifier('port') other: number, hosts: string[]`, beans),
    ).toEqual([80, 3, 80, ['a']]);
  });
});

describe('by generic argument', () => {
  const REPOS = `
    interface User { name: string }
    interface Admin extends User {}
    type Invoice = { total: number };
    interface Repo<T> { id: string; item?: T }
    abstract class Base<T> implements Repo<T> { abstract id: string }
    @Repository() class Users extends Base<User> { id = 'users'; }
    @Repository() class Admins implements Repo<Admin> { id = 'admins'; }
    @Configuration() class More {
      @Bean() async invoices(): Promise<Repo<Invoice>> { return { id: 'invoices' }; }
      @Bean() batches(): Repo<User[]> { return { id: 'batches' }; }
    }`;

  test('arguments must be the same, through base classes and nesting', async () => {
    const parameters = 'a: Repo<User>, b: Repo<Admin>, c: Repo<Invoice>, d: Repo<User[]>, e?: Repo<string>';
    expect(await injected(parameters, REPOS)).toEqual(['users', 'admins', 'invoices', 'batches', 'undefined']);
  });

  test('unknown takes every argument', async () => {
    expect(await injected('all: Repo<unknown>[]', REPOS)).toEqual([['admins', 'batches', 'invoices', 'users']]);
  });

  test('a generic bean stands in where no exact one exists', async () => {
    const beans = `${REPOS} @Repository() class Fallback<T> implements Repo<T> { id = 'fallback'; }`;
    expect(await injected('a: Repo<User>, b: Repo<string>', beans)).toEqual(['users', 'fallback']);
  });

  test("an inherited constructor gets the subclass's arguments", async () => {
    const beans = `${REPOS}
      abstract class Crud<T> { id: string; constructor(repo: Repo<T>) { this.id = 'crud of ' + repo.id; } }
      @Service() class AdminCrud extends Crud<Admin> {}`;
    expect(await injected('a: AdminCrud', beans)).toEqual(['crud of admins']);
  });
});

describe('among several', () => {
  test("@Primary wins, even over the parameter's name", async () => {
    const beans = `${STORES} @Repository() @Primary() class Cached implements Store { id = 'cached'; }`;
    expect(await injected('disk: Store', beans)).toEqual(['cached']);
  });

  test("@Qualifier picks by a bean's name or its label, over @Primary", async () => {
    const beans = `${STORES} @Repository() @Primary() class Cached implements Store { id = 'cached'; }`;
    expect(await injected(`@Qualifier('memory') a: Store, @Qualifier('durable') b: Store`, beans)).toEqual([
      'memory',
      'disk',
    ]);
  });

  test("the parameter's name breaks a tie", async () => {
    expect(await injected('disk: Store', STORES)).toEqual(['disk']);
  });

  test('a bean is not its own candidate, so it can wrap the others', async () => {
    const beans = `${STORES}
      @Repository() @Primary() class All implements Store {
        id: string;
        constructor(stores: Store[]) { this.id = stores.map(({ id }) => id).join('+'); }
      }`;
    expect(await injected('store: Store', beans)).toEqual(['disk+memory']);
  });
});

describe('collections', () => {
  const RULES = `
    interface Rule { id: string }
    @Component() class Zeta implements Rule { id = 'zeta'; }
    @Component() class Alpha implements Rule { id = 'alpha'; }
    @Component() @Order(10) @Qualifier('late') class Ten implements Rule { id = 'ten'; }
    @Configuration() class Rules { @Bean() @Order(-1) first(): Rule { return { id: 'first' }; } }`;

  test('an array, a set and a map are in @Order, then by name', async () => {
    const ids = ['first', 'ten', 'alpha', 'zeta'];
    expect(await injected('a: Rule[], b: readonly Rule[], c: Set<Rule>, d: Map<string, Rule>', RULES)).toEqual([
      ids,
      ids,
      { set: ids },
      ids.map((id) => `${id}=${id}`),
    ]);
  });

  test('a qualifier filters the elements', async () => {
    expect(await injected(`@Qualifier('late') a: Rule[]`, RULES)).toEqual([['ten']]);
  });

  test('with no elements it is a bean of that very type, else empty, or absent if optional', async () => {
    const beans = `interface A {} interface B {} @Configuration() class C { @Bean() list(): B[] { return ['b']; } }`;
    expect(await injected('a: A[], m: Map<string, A>, b: B[], o?: A[]', beans)).toEqual([[], [], ['b'], 'undefined']);
  });
});

test('an optional parameter gets the bean if there is one, else undefined, null or its default', async () => {
  const beans = `interface Gone {} @Service() class Here { id = 'here'; }`;
  const parameters = `a: Gone | undefined, b: Gone | null, c: Gone = 'default', d?: Gone, e?: Here`;
  expect(await injected(parameters.replace(" = 'default'", "='default'"), beans)).toEqual([
    'undefined',
    null,
    'default',
    'undefined',
    'here',
  ]);
});

test('Lazy wraps any other kind of parameter', async () => {
  const parameters = `@Qualifier('disk') a: Lazy<Store>, b: Lazy<Store[]>, c: Lazy<Gone | undefined>, d?: Lazy<Gone>`;
  expect(await injected(parameters, `${STORES} interface Gone {}`)).toEqual([
    { lazy: 'disk' },
    { lazy: ['disk', 'memory'] },
    { lazy: 'undefined' },
    'undefined',
  ]);
});

test("a @Bean method's parameters are wired like a constructor's, and it may be static or private", async () => {
  const beans = `${STORES}
    class Report { constructor(public id: string) {} }
    @Configuration() class Reports {
      constructor(private memory: Memory) {}
      @Bean() private own(@Qualifier('durable') store: Store, all: Store[]) { return new Report([this.memory.id, store.id, all.length].join()); }
      @Bean() static shared(disk: Disk) { return new Report('static ' + disk.id); }
    }`;
  expect(await injected('own: Report, shared: Report', beans)).toEqual(['memory,disk,2', 'static disk']);
});

test('a name is text, whatever is in it', async () => {
  const name = 'a"\'`${x}\\ */ $& #?%\n__proto__';
  const beans = `interface Part {} @Service(${JSON.stringify(name)}) class Odd implements Part { id = 'odd'; }`;
  expect(await injected('a: Map<string, Part>, b: Lazy<Part>', beans)).toEqual([[`${name}=odd`], { lazy: 'odd' }]);
});
