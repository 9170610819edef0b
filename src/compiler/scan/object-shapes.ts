import { isClassDeclaration, type Node, type Expression as Syntax, SyntaxKind } from 'typescript/ast';
import { IndexKind, SignatureKind, SymbolFlags, type Symbol as TsSymbol, type Type, TypeFlags } from 'typescript/sync';
import type { Field, ObjectShape, Shape } from '../../snapshot/shape.ts';
import { evaluate } from '../expressions.ts';
import { readConstraints } from './constraints.ts';
import type { ScanContext } from './context.ts';
import { ExpressionReader, NotConstant } from './expressions.ts';
import { admits, type Query } from './query.ts';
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
  const constructible = declaration && isClassDeclaration(declaration) ? exportOf(context, declaration) : undefined;

  const fields: Field[] = [];
  for (const property of yield* type.getProperties.gen()) {
    const member = yield* context.declarationOf(property);
    if ((constructible || exists) && member && !isDataMember(property, member)) continue;
    if (property.flags & SymbolFlags.Method) return unsupported(yield* checker.typeToString.gen(type));
    const field = yield* readField(context, property, member, read);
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

function* readField(context: ScanContext, property: TsSymbol, member: Node | undefined, read: Read): Query<Field> {
  const type = yield* context.checker.getTypeOfSymbol.gen(property);
  const shape = yield* read(type);
  const initializer = member?.kind === SyntaxKind.PropertyAssignment ? undefined : initializerOf(member);
  const description = member?.jsDoc ? yield* context.checker.getDocumentationCommentOfSymbol.gen(property) : undefined;
  const fallback = initializer && (yield* defaultOf(context, initializer));
  return {
    name: property.name,
    shape,
    optional:
      Boolean(property.flags & SymbolFlags.Optional || initializer) || (yield* admits(type, TypeFlags.Undefined)),
    constraints: readConstraints(context.annotationsOn(member), shape, context.diagnostics),
    docs: description || fallback !== undefined ? { description, default: fallback } : undefined,
  };
}

function* defaultOf(context: ScanContext, initializer: Syntax): Query<unknown> {
  try {
    return (
      evaluate(yield* new ExpressionReader(context).read(initializer), [], context.locate(initializer)) ?? undefined
    );
  } catch (error) {
    if (!(error instanceof NotConstant)) throw error;
    return undefined;
  }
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

function initializerOf(node: Node | undefined): Syntax | undefined {
  return (node as { initializer?: Syntax } | undefined)?.initializer;
}
