import type { ScalarShape, Shape, TypeShape } from '../snapshot/shape.ts';

export function isScalar(shape: Shape): shape is ScalarShape {
  return ['string', 'number', 'bigint', 'boolean', 'date', 'url', 'duration', 'size', 'enum'].includes(shape.kind);
}

/** Whether a property can have this shape, leaving aside what is inside it. */
export function isBindable({ kind }: Shape): boolean {
  return kind !== 'unsupported' && kind !== 'bytes';
}

/** The first part of a type that passes the test, with the path of fields that leads to it. */
export function findShape(
  type: TypeShape,
  test: (shape: Shape) => boolean,
): { shape: Shape; field: string } | undefined {
  const [shape, field] = [...pathsIn(type)].find(([candidate]) => test(candidate)) ?? [];
  return shape && { shape, field: field as string };
}

export function shapesIn(type: TypeShape): Shape[] {
  return [...pathsIn(type).keys()];
}

function pathsIn(type: TypeShape): Map<Shape, string> {
  const paths = new Map<Shape, string>([[type.root, '']]);
  for (const [shape, field] of paths) {
    for (const [inner, name] of partsOf(shape, type)) {
      if (!paths.has(inner)) paths.set(inner, [field, name].filter(Boolean).join('.'));
    }
  }
  return paths;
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
