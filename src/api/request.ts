import { marker } from './marker.ts';

/**
 * Binds a path variable, converted to the parameter's type. The name defaults to the parameter's.
 *
 * @example
 * ```ts
 * @Get('/:id')
 * find(@Param('id') id: number) {}
 * ```
 */
export function Param(name?: string): ParameterDecorator {
  return marker;
}

/**
 * Binds a query value, converted to the parameter's type. An array takes every value of a repeated
 * key. The name defaults to the parameter's. An object type, or a schema, takes the whole query.
 *
 * @example
 * ```ts
 * @Get()
 * list(@Query('limit') limit = 20, @Query('tag') tags?: string[]) {}
 * ```
 */
export function Query(nameOrSchema?: string | StandardSchema): ParameterDecorator {
  return marker;
}

/**
 * Binds the request's body: JSON checked against the parameter's type, or the text or bytes as
 * sent for a `string` or a `Uint8Array`. With a schema, that checks the JSON instead.
 *
 * @example
 * ```ts
 * @Post()
 * place(@Body() order: NewOrder) {}
 * ```
 */
export function Body(schema?: StandardSchema): ParameterDecorator {
  return marker;
}

/**
 * Binds a request header, converted to the parameter's type.
 *
 * @example
 * ```ts
 * @Post()
 * receive(@Header('x-signature') signature: string, @Body() raw: Uint8Array, @Body() event: Event) {}
 * ```
 */
export function Header(name: string): ParameterDecorator {
  return marker;
}

/**
 * Binds a cookie, converted to the parameter's type. The name defaults to the parameter's.
 *
 * @example
 * ```ts
 * @Get()
 * home(@Cookie('theme') theme: 'light' | 'dark' = 'light') {}
 * ```
 */
export function Cookie(name?: string): ParameterDecorator {
  return marker;
}

/**
 * Binds a form, URL-encoded or multipart. An object type or a schema takes all of it, and any other type one field.
 *
 * @example
 * ```ts
 * @Post()
 * apply(@Form() applicant: Applicant, @Form('cv') cv: UploadedFile) {}
 * ```
 */
export function Form(nameOrSchema?: string | StandardSchema): ParameterDecorator {
  return marker;
}

/** A schema of zod, valibot or any library that follows https://standardschema.dev. It must be a top-level `const`. */
export interface StandardSchema {
  readonly '~standard': { readonly validate: (value: never) => unknown };
}

/** A file in a multipart form. Its name and type are what the client says they are. */
export interface UploadedFile {
  name: string;
  type: string;
  bytes: Uint8Array;
}

/** One fault of a request. */
export interface FieldError {
  in: 'path' | 'query' | 'header' | 'cookie' | 'body';
  /** As in `lines[0].sku`. Empty for the body as a whole. */
  field: string;
  message: string;
}

/**
 * Taken right after a `@Form`, `@Query` or `@Body` parameter, it gets that one's faults in place of a 400. The parameter
 * is then `undefined`, so its type must allow that.
 *
 * @example
 * ```ts
 * @Post()
 * add(@Form() book: Book | undefined, { messages, values }: BindingResult) {
 *   if (!book) return new View('books/form', { messages, book: values }, 422);
 * }
 * ```
 */
export interface BindingResult {
  errors: FieldError[];
  /** The first message for each field. */
  messages: Record<string, string>;
  /** A form's or a query's texts as they were sent, nested by their names, to show the form again with. */
  values: Record<string, unknown>;
}
