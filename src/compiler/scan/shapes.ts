import { isClassDeclaration, type Node, SyntaxKind } from 'typescript/ast';
import {
  ElementFlags,
  IndexKind,
  SignatureKind,
  SymbolFlags,
  type Symbol as TsSymbol,
  type TupleTypeReference,
  type Type,
  TypeFlags,
  type UnionType,
} from 'typescript/sync';
import type { Field, ObjectShape, Shape, TypeShape } from '../../snapshot/shape.ts';
import type { ScanContext } from './context.ts';
import type { Query } from './query.ts';
import { exportOf, hasModifier } from './syntax.ts';

/** Ends generic types that expand for ever. */
const MAX_DEPTH = 64;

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

/** Turns a TypeScript type into a shape. `undefined` is left out: being optional is up to whatever has the type. */
export function* readShape(context: ScanContext, type: Type): Query<TypeShape> {
  const reader = new ShapeReader(context);
  return { root: yield* reader.read(type), definitions: reader.definitions };
}

class ShapeReader {
  readonly definitions: Shape[] = [];
  readonly #context: ScanContext;
  readonly #indexes = new Map<number, number>();
  readonly #open = new Set<number>();

  constructor(context: ScanContext) {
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
    if (type.isErrorType()) return unsupported('a type that does not resolve');
    const primitive = primitiveShape(type);
    if (primitive) return primitive;
    if (type.isLiteralType() || type.isUnionType()) return yield* this.#union(type);
    if (type.isTupleType()) return yield* this.#tuple(type);
    if (type.isIntersectionType()) {
      // A branded primitive, such as `string & { brand: 'sku' }`.
      return (yield* type.getTypes.gen()).map(primitiveShape).find(Boolean) ?? (yield* this.#object(type));
    }
    if (!type.isObjectType() || (yield* type.getCallSignatures.gen()).length > 0) {
      return unsupported(yield* checker.typeToString.gen(type));
    }

    const symbol = yield* type.getSymbol.gen();
    const isLibrary = /^node_modules\/@types(cript)?\//.test(this.#context.moduleOf(symbol?.declarations[0]));
    const builtIn = isLibrary ? BUILT_IN.get(symbol?.name.replace(/^Readonly/, '') ?? '') : undefined;
    if (!builtIn) return yield* this.#object(type, symbol);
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

  *#object(type: Type, symbol?: TsSymbol): Query<Shape> {
    const { checker } = this.#context;
    const declaration =
      symbol && symbol.flags & SymbolFlags.Class ? yield* this.#context.declarationOf(symbol) : undefined;
    const constructible =
      declaration && isClassDeclaration(declaration) ? exportOf(this.#context, declaration) : undefined;

    const fields: Field[] = [];
    for (const property of yield* type.getProperties.gen()) {
      const member = constructible && (yield* this.#context.declarationOf(property));
      if (member && !isDataMember(property, member)) continue;
      if (property.flags & SymbolFlags.Method) return unsupported(yield* checker.typeToString.gen(type));
      const propertyType = yield* checker.getTypeOfSymbol.gen(property);
      const shape = yield* this.read(propertyType);
      const optional =
        Boolean(property.flags & SymbolFlags.Optional || (member && initializerOf(member))) ||
        (yield* admits(propertyType, TypeFlags.Undefined));
      fields.push({ name: property.name, shape, optional });
    }

    const indexed =
      (yield* checker.getIndexTypeOfType.gen(type, IndexKind.String)) ??
      (yield* checker.getIndexTypeOfType.gen(type, IndexKind.Number));
    const rest = indexed && (yield* this.read(indexed));
    if (rest && fields.length === 0) return { kind: 'record', value: rest };
    const shape: ObjectShape = { kind: 'object', fields, ...(rest && { rest }) };
    return constructible && symbol ? yield* this.#withConstructor({ ...shape, class: constructible }, symbol) : shape;
  }

  *#withConstructor(shape: ObjectShape, symbol: TsSymbol): Query<Shape> {
    const { checker } = this.#context;
    const [signature] = yield* checker.getSignaturesOfType.gen(
      yield* checker.getTypeOfSymbol.gen(symbol),
      SignatureKind.Construct,
    );
    const parameters = signature ? yield* signature.getParameters.gen() : [];
    for (const parameter of parameters) {
      const node = (yield* this.#context.declarationOf(parameter)) as { questionToken?: Node } & Node;
      if (!shape.fields.some(({ name }) => name === parameter.name) && !node?.questionToken && !initializerOf(node)) {
        return unsupported(`${symbol.name}, whose constructor takes '${parameter.name}', which is not a public field`);
      }
    }
    return parameters.length > 0 ? { ...shape, parameters: parameters.map(({ name }) => name) } : shape;
  }
}

/** Whether the type is, or has among its members, one with these flags. */
export function* admits(type: Type, flags: TypeFlags): Query<boolean> {
  const members = type.isUnionType() ? yield* type.getTypes.gen() : [type];
  return members.some((member) => member.flags & flags);
}

function primitiveShape(type: Type): Shape | undefined {
  return PRIMITIVES.find(([flags]) => type.flags & flags)?.[1];
}

/** Whether outside data may set this member of a class. */
function isDataMember(property: TsSymbol, node: Node): boolean {
  return (
    Boolean(property.flags & SymbolFlags.Property) &&
    !property.name.includes('#') &&
    !hasModifier(node, SyntaxKind.PrivateKeyword) &&
    !hasModifier(node, SyntaxKind.ProtectedKeyword) &&
    initializerOf(node)?.kind !== SyntaxKind.ArrowFunction
  );
}

function initializerOf(node: Node | undefined): Node | undefined {
  return (node as { initializer?: Node } | undefined)?.initializer;
}

function unsupported(type: string): Shape {
  return { kind: 'unsupported', type };
}
