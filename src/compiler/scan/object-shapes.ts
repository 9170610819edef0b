import { isClassDeclaration, type Node, SyntaxKind } from 'typescript/ast';
import { IndexKind, SignatureKind, SymbolFlags, type Symbol as TsSymbol, type Type } from 'typescript/sync';
import type { Field, ObjectShape, Shape } from '../../snapshot/shape.ts';
import type { ScanContext } from './context.ts';
import { initializerOf, packagedClass, readField } from './fields.ts';
import type { Query } from './query.ts';
import { exportOf, hasModifier } from './syntax.ts';

type Read = (type: Type) => Query<Shape>;

export function unsupported(type: string): Shape {
  return { kind: 'unsupported', type };
}

/** With `exists`, the object is not made from data but only given some, so it may be of any class. */
export function* readObjectShape(context: ScanContext, type: Type, read: Read, exists: boolean): Query<Shape> {
  const { checker } = context;
  const symbol = yield* type.getSymbol.gen();
  const declaration = symbol && symbol.flags & SymbolFlags.Class ? yield* context.declarationOf(symbol) : undefined;
  const constructible =
    declaration && isClassDeclaration(declaration)
      ? (exportOf(context, declaration) ?? (yield* packagedClass(context, declaration))?.export)
      : undefined;

  const fields: Field[] = [];
  for (const property of yield* type.getProperties.gen()) {
    const member = yield* context.declarationOf(property);
    if ((constructible || exists) && member && !isDataMember(property, member)) continue;
    if (property.flags & SymbolFlags.Method) return unsupported(yield* checker.typeToString.gen(type));
    const field = yield* readField(context, property, read, constructible !== undefined);
    // What another's class leaves unset is its own affair.
    fields.push(exists && !constructible ? { ...field, optional: true } : field);
  }

  const indexed =
    (yield* checker.getIndexTypeOfType.gen(type, IndexKind.String)) ??
    (yield* checker.getIndexTypeOfType.gen(type, IndexKind.Number));
  const rest = indexed && (yield* read(indexed));
  if (rest && fields.length === 0) return { kind: 'record', value: rest };
  const shape: ObjectShape = { kind: 'object', fields, ...(rest && { rest }) };
  return constructible && symbol && !exists
    ? yield* withConstructor(context, { ...shape, class: constructible }, symbol)
    : shape;
}

function* withConstructor(context: ScanContext, shape: ObjectShape, symbol: TsSymbol): Query<Shape> {
  const { checker } = context;
  const [signature] = yield* checker.getSignaturesOfType.gen(
    yield* checker.getTypeOfSymbol.gen(symbol),
    SignatureKind.Construct,
  );
  const parameters = signature ? yield* signature.getParameters.gen() : [];
  for (const parameter of parameters) {
    const node = (yield* context.declarationOf(parameter)) as { questionToken?: Node } & Node;
    if (!shape.fields.some(({ name }) => name === parameter.name) && !node?.questionToken && !initializerOf(node)) {
      return unsupported(`${symbol.name}, whose constructor takes '${parameter.name}', which is not a public field`);
    }
  }
  return parameters.length > 0 ? { ...shape, parameters: parameters.map(({ name }) => name) } : shape;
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
