import type { RouteArgument } from '../../snapshot/routes.ts';
import type { Shape, TypeShape } from '../../snapshot/shape.ts';
import { nameOf } from '../constants.ts';
import type { Diagnostics } from '../diagnostics.ts';
import { annotation, type MethodMetadata, type ParameterMetadata } from '../metadata.ts';
import { findShape, isBindable, isScalar } from '../shapes.ts';
import { formatType } from '../type-ref.ts';

const SCALARS = 'a string, number, bigint, boolean, Date, URL, enum or union of literals';

interface Refusal {
  message: string;
  remedy: string;
}

/** Works out where in a request each of a route's arguments comes from. */
export function routeArguments(
  method: MethodMetadata,
  path: string,
  variables: string[],
  diagnostics: Diagnostics,
): RouteArgument[] {
  return method.parameters.flatMap((parameter) => {
    const result = routeArgument(parameter, path, variables);
    if ('from' in result) return [{ ...result, constraints: parameter.constraints }];
    diagnostics.error('invalid-route', parameter.location, result.message, result.remedy);
    return [];
  });
}

function routeArgument(parameter: ParameterMetadata, path: string, variables: string[]): RouteArgument | Refusal {
  const source = annotation(parameter, 'Param', 'Query', 'Header', 'Body');
  if (!source || !parameter.shape) {
    const remedy = 'Mark it @Param, @Query, @Header or @Body. A bean goes in the constructor.';
    return { message: `Nothing says where '${parameter.name}' comes from.`, remedy };
  }
  const optional = parameter.absent !== undefined;
  if (source.name === 'Body' && source.arguments.length > 0) {
    return {
      message: '@Body() binds the whole body, and takes no name.',
      remedy: 'Take the body as an object, and read its field.',
    };
  }
  if (source.name === 'Body') return bodyArgument(parameter.shape, optional);

  const name = nameOf(source) ?? parameter.name;
  const root = parameter.shape.root.kind === 'any' ? ({ kind: 'string' } satisfies Shape) : parameter.shape.root;
  const type = { root, definitions: [] };
  const message = `'${name}' is text in the request, and cannot become ${formatType(parameter.type)}.`;
  if (source.name === 'Header') {
    return isScalar(root)
      ? { from: 'header', name: name.toLowerCase(), optional, type }
      : { message, remedy: `Use ${SCALARS}.` };
  }
  if (source.name === 'Query') {
    const convertible = isScalar('item' in root ? root.item : root);
    return convertible
      ? { from: 'query', name, optional, type }
      : { message, remedy: `Use ${SCALARS}, or an array of one.` };
  }
  if (!variables.includes(name)) {
    return {
      message: `The path '${path}' has no variable '${name}'.`,
      remedy: `Add ':${name}' to it, or correct the name.`,
    };
  }
  return isScalar(root)
    ? { from: 'path', name, index: variables.indexOf(name), type }
    : { message, remedy: `Use ${SCALARS}.` };
}

function bodyArgument(type: TypeShape, optional: boolean): RouteArgument | Refusal {
  if (type.root.kind === 'string') return { from: 'text', optional };
  if (type.root.kind === 'bytes') return { from: 'bytes', optional };
  const unfit = findShape(type, (shape) => !isBindable(shape) || shape.kind === 'secret');
  if (!unfit) return { from: 'json', optional, type };
  const what = unfit.shape.kind === 'unsupported' ? unfit.shape.type : unfit.shape.kind;
  return {
    message: `JSON cannot hold ${unfit.field ? `the field '${unfit.field}'` : 'this body'}: it is ${what}.`,
    remedy: 'Describe the body with plain data, or take it as `unknown` and check it yourself.',
  };
}
