import type { ModuleExport } from './module-export.ts';
import type { RouteTable } from './routes.ts';

/** Raised whenever a reader of the previous format would misread the new one. */
export const SNAPSHOT_VERSION = 1;

/** Everything the build worked out about an app. Plain JSON, the same bytes wherever it is built. */
export interface Snapshot {
  version: typeof SNAPSHOT_VERSION;
  application: string;
  /** Sorted by name. */
  beans: BeanDefinition[];
  /** Sorted by name. */
  functions: FunctionDefinition[];
}

export interface BeanDefinition {
  name: string;
  /** The bean's type as it is written in TypeScript. For people: nothing matches on it. */
  type: string;
  /** Where it is declared, as `file:line:column`. */
  source: string;
  origin: Origin;
  arguments: Injection[];
  /** Methods to call and await, in this order, before the bean is handed out. */
  postConstruct: string[];
}

export type Origin =
  | { kind: 'class'; class: ModuleExport }
  | { kind: 'method'; bean: string; method: string }
  | { kind: 'static-method'; class: ModuleExport; method: string };

/** What one parameter receives. */
export type Injection = DirectInjection | { kind: 'lazy'; target: DirectInjection };

export type DirectInjection =
  { kind: 'bean'; bean: string } | { kind: 'array' | 'set' | 'map'; beans: string[] } | { kind: 'undefined' | 'null' };

export type FunctionDefinition = HandlerFunction | HttpFunction;

export interface HandlerFunction {
  kind: 'handler';
  name: string;
  bean: string;
  method: string;
}

export interface HttpFunction extends RouteTable {
  kind: 'http';
  name: string;
}
