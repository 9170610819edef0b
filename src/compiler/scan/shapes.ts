import { ElementFlags, type TupleTypeReference, type Type, TypeFlags, type UnionType } from 'typescript/sync';
import type { Shape, TypeShape } from '../../snapshot/shape.ts';
import { formatType } from '../type-ref.ts';
import type { ScanContext } from './context.ts';
import { readObjectShape, unsupported } from './object-shapes.ts';
import type { Query } from './query.ts';
import { readType } from './types.ts';

/** Ends generic types that expand for ever. */
const MAX_DEPTH = 64;
const THAW_SOURCE = 'node_modules/thaw/dist/src/';

const PRIMITIVES: [TypeFlags, Shape][] = [
  [TypeFlags.Any | TypeFlags.Unknown, { kind: 'any' }],
  [TypeFlags.String | TypeFlags.TemplateLiteral | TypeFlags.StringMapping, { kind: 'string' }],
  [TypeFlags.Number, { kind: 'number' }],
  [TypeFlags.BigInt, { kind: 'bigint' }],
  [TypeFlags.Boolean, { kind: 'boolean' }],
  [TypeFlags.Null, { kind: 'null' }],
  [TypeFlags.NonPrimitive, { kind: 'record', value: { kind: 'any' } }],
];

/** Built-in types, by name, given their generic arguments' shapes. */
const BUILT_IN = new Map<string, (first: Shape, second: Shape) => Shape>([
  ['Date', () => ({ kind: 'date' })],
  ['Secret', () => ({ kind: 'secret' })],
  ['UploadedFile', () => ({ kind: 'file' })],
  ['ResponseEntity', (body) => body],
  ['View', () => unsupported('View')],
  ['URL', () => ({ kind: 'url' })],
  ['Uint8Array', () => ({ kind: 'bytes' })],
  ['Buffer', () => ({ kind: 'bytes' })],
  ['Array', (item) => ({ kind: 'array', item })],
  ['Set', (item) => ({ kind: 'set', item })],
  [
    'Map',
    (key, value) => (key.kind === 'string' ? { kind: 'map', value } : unsupported('a Map whose keys are not strings')),
  ],
]);

/**
 * Turns a TypeScript type into a shape. `undefined` is left out: being optional is up to whatever has the type.
 * With `exists`, the value is not made from data but only given some, so it may be of any class.
 */
export function* readShape(context: ScanContext, type: Type, exists = false): Query<TypeShape> {
  const reader = new ShapeReader(context, exists ? type : undefined);
  return { root: yield* reader.read(type), definitions: reader.definitions };
}

class ShapeReader {
  readonly definitions: Shape[] = [];
  readonly #context: ScanContext;
  readonly #indexes = new Map<number, number>();
  readonly #open = new Set<number>();
  readonly #existing: Type | undefined;

  constructor(context: ScanContext, existing: Type | undefined) {
    this.#existing = existing;
    this.#context = context;
  }

  *read(type: Type): Query<Shape> {
    if (this.#indexes.has(type.id) || this.#open.has(type.id)) return { kind: 'ref', index: this.#indexOf(type) };
    if (this.#open.size > MAX_DEPTH) return unsupported('a type that expands without end');
    this.#open.add(type.id);
    const shape = yield* this.#build(type);
    this.#open.delete(type.id);
    if (shape.kind !== 'object' && !this.#indexes.has(type.id)) return shape;
    const index = this.#indexOf(type);
    this.definitions[index] = shape;
    return { kind: 'ref', index };
  }

  #indexOf(type: Type): number {
    const index = this.#indexes.get(type.id) ?? this.#indexes.size;
    this.#indexes.set(type.id, index);
    return index;
  }

  *#build(type: Type): Query<Shape> {
    const { checker } = this.#context;
    if (type.isErrorType()) return unsupported("a type that TypeScript cannot resolve (Node's own need @types/node)");
    const primitive = primitiveShape(type);
    if (primitive) return primitive;
    if (type.isLiteralType() || type.isUnionType()) return yield* this.#union(type);
    if (type.isTupleType()) return yield* this.#tuple(type);
    if (type.isIntersectionType()) return yield* this.#intersection(type, yield* type.getTypes.gen());
    if (!type.isObjectType() || (yield* type.getCallSignatures.gen()).length > 0) {
      return unsupported(yield* checker.typeToString.gen(type));
    }

    const symbol = yield* type.getSymbol.gen();
    const module = this.#context.moduleOf(symbol?.declarations[0]);
    const isLibrary = /^node_modules\/@types(cript)?\//.test(module) || module.startsWith(THAW_SOURCE);
    const builtIn = isLibrary ? BUILT_IN.get(symbol?.name.replace(/^Readonly/, '') ?? '') : undefined;
    if (!builtIn) return yield* this.#object(type);
    const given = builtIn.length > 0 && type.isTypeReference() ? yield* checker.getTypeArguments.gen(type) : [];
    const [first, second] = yield* this.#readAll(given.slice(0, builtIn.length));
    return builtIn(first as Shape, second as Shape);
  }

  /** One at a time, so that definitions are numbered the same way in every build. */
  *#readAll(types: readonly Type[]): Query<Shape[]> {
    const shapes: Shape[] = [];
    for (const type of types) shapes.push(yield* this.read(type));
    return shapes;
  }

  *#union(type: Type): Query<Shape> {
    const members = type.isUnionType() ? yield* (type as UnionType).getTypes.gen() : [type];
    const booleans = members.filter((member) => member.isBooleanLiteralType());
    const options: Shape[] = booleans.length === 2 ? [{ kind: 'boolean' }] : [];
    const values: (string | number | boolean)[] = [];
    const names: string[] = [];
    for (const member of members) {
      if (member.flags & TypeFlags.Undefined || (booleans.length === 2 && member.isBooleanLiteralType())) continue;
      if (!member.isLiteralType()) options.push(yield* this.read(member));
      else if (typeof member.value === 'bigint') options.push(unsupported('a bigint literal'));
      else {
        values.push(member.value);
        if (member.flags & TypeFlags.EnumLiteral) names.push((yield* member.getSymbol.gen())?.name ?? '');
      }
    }
    if (values.length > 0) options.unshift({ kind: 'enum', values, ...(names.length === values.length && { names }) });
    return options.length === 1 ? (options[0] as Shape) : { kind: 'union', options };
  }

  *#tuple(type: TupleTypeReference): Query<Shape> {
    const { elementFlags } = yield* type.getTarget.gen();
    if (elementFlags.some((flags) => flags & ElementFlags.Variable)) return unsupported('a tuple with a rest element');
    const items = yield* this.#readAll(yield* this.#context.checker.getTypeArguments.gen(type));
    return { kind: 'tuple', items, required: elementFlags.filter((flags) => flags & ElementFlags.Required).length };
  }

  /** `Duration` and `DataSize` are numbers with a mark. Any other brand, as in `string & { brand: 'sku' }`, is ignored. */
  *#intersection(type: Type, members: readonly Type[]): Query<Shape> {
    const primitive = members.map(primitiveShape).find(Boolean);
    if (!primitive) return yield* this.#object(type);
    const mark = yield* this.#context.checker.getTypeOfPropertyOfType.gen(type, '__unit');
    const unit = mark && (yield* mark.getNonNullableType.gen());
    return unit?.isStringLiteralType() && (unit.value === 'duration' || unit.value === 'size')
      ? { kind: unit.value }
      : primitive;
  }

  *#object(type: Type): Query<Shape> {
    const context = this.#context;
    const shape = yield* readObjectShape(context, type, (inner) => this.read(inner), type === this.#existing);
    const declared = yield* readType(context, type);
    if ((shape.kind !== 'object' && shape.kind !== 'unsupported') || !/^\w+$/.test(declared.name)) return shape;
    const symbol = (yield* type.getAliasSymbol.gen()) ?? (yield* type.getSymbol.gen());
    // A built-in alias, such as `Partial`, would lend its own comment.
    const isOwn = symbol && declared.id.includes('#');
    const description = (isOwn && (yield* context.checker.getDocumentationCommentOfSymbol.gen(symbol))) || undefined;
    return { ...shape, docs: { id: declared.id, name: formatType(declared), description } };
  }
}

function primitiveShape(type: Type): Shape | undefined {
  return PRIMITIVES.find(([flags]) => type.flags & flags)?.[1];
}
