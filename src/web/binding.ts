import type { DataClass } from '../config/instantiate.ts';
import type { Toolkit } from '../config/toolkit.ts';
import type { RouteArgument } from '../snapshot/routes.ts';
import type { HttpRequest } from './http.ts';

export type Argument<From = string> = RouteArgument<DataClass> & { from: From };

/** One request, while its route's arguments are read from it. */
export interface Binding {
  request: HttpRequest;
  variables: string[];
  toolkit: Toolkit;
  /** Parsed on first use. */
  query?: URLSearchParams;
  errors: BindingError[];
  /** The status to answer the errors with, if not 400. */
  status?: number;
}

export interface BindingError {
  in: 'path' | 'query' | 'header' | 'body';
  field: string;
  message: string;
}

/** A reader for each kind of argument. An artifact holds only those that its routes use. */
export type Binders = Record<string, (argument: Argument, binding: Binding) => unknown>;
