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
 * key. The name defaults to the parameter's.
 *
 * @example
 * ```ts
 * @Get()
 * list(@Query('limit') limit = 20, @Query('tag') tags?: string[]) {}
 * ```
 */
export function Query(name?: string): ParameterDecorator {
  return marker;
}

/**
 * Binds the request's body: JSON checked against the parameter's type, or the text or bytes as
 * sent for a `string` or a `Uint8Array`.
 *
 * @example
 * ```ts
 * @Post()
 * place(@Body() order: NewOrder) {}
 * ```
 */
export function Body(): ParameterDecorator {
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
