import type { ScalarShape, Shape, TypeShape } from '../snapshot/shape.ts';

export function isScalar(shape: Shape): shape is ScalarShape {
  return ['string', 'number', 'bigint', 'boolean', 'date', 'url', 'duration', 'size', 'enum'].includes(shape.kind);
}

/** Whether a property can have this shape, leaving aside what is inside it. */
export function isBindable({ kind }: Shape): boolean {
  return kind !== 'unsupported' && kind !== 'bytes' && kind !== 'file';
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

/** The type with each part for which `replace` gives a shape replaced. Definitions that nothing refers to any more are emptied. */
export function mapShapes(type: TypeShape, replace: (shape: Shape) => Shape | undefined): TypeShape {
  function map(shape: Shape): Shape {
    const replaced = replace(shape.kind === 'ref' ? (type.definitions[shape.index] as Shape) : shape);
    if (replaced) return replaced;
    if ('item' in shape) return { ...shape, item: map(shape.item) };
    if ('value' in shape) return { ...shape, value: map(shape.value) };
    if ('items' in shape) return { ...shape, items: shape.items.map(map) };
    if ('options' in shape) return { ...shape, options: shape.options.map(map) };
    if (shape.kind !== 'object') return shape;
    return {
      ...shape,
      fields: shape.fields.map((field) => ({ ...field, shape: map(field.shape) })),
      rest: shape.rest && map(shape.rest),
    };
  }
  const mapped = { root: map(type.root), definitions: type.definitions.map(map) };
  const reached = pathsIn(mapped);
  return { ...mapped, definitions: mapped.definitions.map((shape) => (reached.has(shape) ? shape : { kind: 'any' })) };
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

/** The first part of a type that JSON cannot hold: its field, unless it is the whole, and what it is. */
export function unfitForJson(type: TypeShape): { field: string; what: string } | undefined {
  const unfit = findShape(type, (shape) => !isBindable(shape) || shape.kind === 'secret');
  return (
    unfit && { field: unfit.field, what: unfit.shape.kind === 'unsupported' ? unfit.shape.type : unfit.shape.kind }
  );
}
