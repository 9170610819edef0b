import type { ScalarShape, Shape, TypeShape } from '../../snapshot/shape.ts';

export function isScalar(shape: Shape): shape is ScalarShape {
  return ['string', 'number', 'bigint', 'boolean', 'date', 'url', 'enum'].includes(shape.kind);
}

/** The first part of a type that passes the test, with the path of fields that leads to it. */
export function findShape(
  type: TypeShape,
  test: (shape: Shape) => boolean,
): { shape: Shape; field: string } | undefined {
  const paths = new Map<Shape, string>([[type.root, '']]);
  for (const [shape, field] of paths) {
    if (test(shape)) return { shape, field };
    for (const [inner, name] of partsOf(shape, type)) {
      if (!paths.has(inner)) paths.set(inner, [field, name].filter(Boolean).join('.'));
    }
  }
  return undefined;
}

function partsOf(shape: Shape, type: TypeShape): [Shape, string?][] {
  switch (shape.kind) {
    case 'ref':
      return [[type.definitions[shape.index] as Shape]];
    case 'array':
    case 'set':
      return [[shape.item]];
    case 'record':
    case 'map':
      return [[shape.value]];
    case 'tuple':
      return shape.items.map((item) => [item]);
    case 'union':
      return shape.options.map((option) => [option]);
    case 'object':
      return [
        ...shape.fields.map((field): [Shape, string] => [field.shape, field.name]),
        ...(shape.rest ? [[shape.rest] as [Shape]] : []),
      ];
    default:
      return [];
  }
}
