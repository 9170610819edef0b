import type { ModuleExport } from '../snapshot/module-export.ts';
import type { TypeShape } from '../snapshot/shape.ts';
import type { Location } from './diagnostics.ts';
import type { TypeRef } from './type-ref.ts';

// What the scanner reads and the resolver works from: plain data, with nothing of TypeScript in it.

export interface ClassMetadata extends Annotated {
  /** The same as its type's. */
  id: string;
  export: ModuleExport;
  abstract: boolean;
  /** The class's own type, then everything that it extends and implements. */
  types: TypeRef[];
  /** The constructor's, inherited or not. */
  parameters: ParameterMetadata[];
  /** The methods that carry a decorator of Thaw's, those of base classes first. */
  methods: MethodMetadata[];
}

export interface MethodMetadata extends Annotated {
  /** The id of the class that declares it. */
  declaredIn: string;
  static: boolean;
  parameters: ParameterMetadata[];
  /** The awaited return type, then everything that it extends and implements. Read for `@Bean` methods. */
  returns: TypeRef[];
}

export interface ParameterMetadata extends Annotated {
  /** Without `undefined` and `null`. */
  type: TypeRef;
  /** What it can take in place of a value, if anything. */
  absent?: 'undefined' | 'null';
  /** Read for a parameter that a decorator binds to data. */
  shape?: TypeShape;
}

export interface Annotated {
  name: string;
  location: Location;
  annotations: Annotation[];
}

/** One use of one of Thaw's decorators. */
export interface Annotation {
  name: string;
  arguments: Constant[];
  location: Location;
}

/** A decorator's argument. `undefined` is read as `null`. */
export type Constant = string | number | boolean | null | Constant[] | { [key: string]: Constant };

export function annotation(target: Annotated, ...names: string[]): Annotation | undefined {
  return target.annotations.find(({ name }) => names.includes(name));
}

export function annotations(target: Annotated, ...names: string[]): Annotation[] {
  return target.annotations.filter(({ name }) => names.includes(name));
}

/** The first argument, if it is text: most decorators take a name or a path there. */
export function textArgument(found: Annotation | undefined): string | undefined {
  const value = found?.arguments[0];
  return typeof value === 'string' ? value : undefined;
}
