import type { ModuleExport } from './module-export.ts';
import type { Constraint, TypeShape } from './shape.ts';

export interface RouteTable {
  controllers: ControllerDefinition[];
  tree: RouteNode;
  /** The longest path first. Each takes whatever is under its path and has no route. */
  mounts?: MountDefinition[];
  /** The file of an existing app that takes every request. There are then no controllers. */
  wraps?: string;
}

export interface MountDefinition {
  path: string;
  bean: string;
}

export interface ControllerDefinition {
  bean: string;
  routes: RouteDefinition[];
}

export interface RouteDefinition {
  httpMethod: string;
  path: string;
  method: string;
  status?: number;
  arguments: RouteArgument[];
}

export type RouteArgument<Class = ModuleExport> = RouteSource<Class> & { constraints?: Constraint[] };

type RouteSource<Class> =
  /** `index` counts the path's variables from the left. */
  | { from: 'path'; name: string; index: number; type: TypeShape<Class> }
  | { from: 'query' | 'header'; name: string; optional: boolean; type: TypeShape<Class> }
  | { from: 'json'; optional: boolean; type: TypeShape<Class> }
  | { from: 'text' | 'bytes'; optional: boolean };

/** Indexes into `controllers`, then into that controller's `routes`. */
export type RouteAddress = [controller: number, route: number];

/**
 * The routes as a tree with one level a path segment. The slash before a literal segment keeps it
 * apart from the other keys, and from those of `Object.prototype`.
 */
export interface RouteNode {
  [literal: `/${string}`]: RouteNode;
  /** Any one segment. */
  ':'?: RouteNode;
  /** All the remaining segments. */
  '*'?: RouteNode;
  /** The routes that end here, by HTTP method. */
  '='?: Record<string, RouteAddress>;
}
