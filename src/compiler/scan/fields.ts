import {
  type ClassDeclaration,
  isClassDeclaration,
  isConstructorDeclaration,
  isParameterDeclaration,
  isPropertyDeclaration,
  type Node,
  type Expression as Syntax,
} from 'typescript/ast';
import { SymbolFlags, type Symbol as TsSymbol, type Type, TypeFlags } from 'typescript/sync';
import type { Field, Shape } from '../../snapshot/shape.ts';
import { Diagnostics } from '../diagnostics.ts';
import { evaluate } from '../expressions.ts';
import type { ClassMetadata, DeclaredField } from '../metadata.ts';
import { readConstraints } from './constraints.ts';
import type { ScanContext } from './context.ts';
import { ExpressionReader, NotConstant } from './expressions.ts';
import { admits, type Query } from './query.ts';
import { identify } from './types.ts';

/** Reads one field of an object type. Only `isInstance`, an instance of the declaring class, has the field's default. */
export function* readField(
  context: ScanContext,
  property: TsSymbol,
  read: (type: Type) => Query<Shape>,
  isInstance: boolean,
): Query<Field> {
  const type = yield* context.checker.getTypeOfSymbol.gen(property);
  const shape = yield* read(type);
  // A field of `Partial<T>` or `Pick<T>` is declared where T's is, and so keeps its constraints.
  const handle = property.declarations[0];
  const member = handle && (yield* handle.resolve.gen());
  const packaged = (yield* packagedClass(context, member?.parent))?.declaredFields?.find(
    ({ name }) => name === property.name,
  );
  const initializer = isInstance ? initializerOf(member) : undefined;
  const defaulted = isInstance && (packaged?.defaulted ?? initializer !== undefined);
  const description = member?.jsDoc ? yield* context.checker.getDocumentationCommentOfSymbol.gen(property) : undefined;
  const fallback = initializer && (yield* defaultOf(context, initializer));
  // A mapped type may give the field a type that its constraints do not fit, which is no fault of theirs.
  const diagnostics = property.valueDeclaration ? context.diagnostics : new Diagnostics();
  return {
    name: property.name,
    shape,
    optional: defaulted || Boolean(property.flags & SymbolFlags.Optional) || (yield* admits(type, TypeFlags.Undefined)),
    defaulted: defaulted || undefined,
    constraints: readConstraints(packaged?.annotations ?? context.annotationsOn(member), shape, diagnostics),
    docs: description || fallback !== undefined ? { description, default: fallback } : undefined,
  };
}

/** A starter's record of a class in its declaration files. */
export function* packagedClass(context: ScanContext, node: Node | undefined): Query<ClassMetadata | undefined> {
  if (!node || !isClassDeclaration(node) || !node.getSourceFile().isDeclarationFile) return undefined;
  return context.packaged.classes.get(
    (yield* identify(context, yield* context.checker.getSymbolOfDeclaration.gen(node))).id,
  );
}

export function declaredFields(context: ScanContext, { members }: ClassDeclaration): DeclaredField[] | undefined {
  const nodes = members.flatMap((member): Node[] =>
    isConstructorDeclaration(member) ? [...member.parameters] : [member],
  );
  const fields = nodes
    .filter((node) => isPropertyDeclaration(node) || isParameterDeclaration(node))
    .map((node) => ({
      name: node.name.getText().replace(/['"]/g, ''),
      annotations: context.annotationsOn(node),
      defaulted: node.initializer !== undefined,
    }))
    .filter(({ annotations, defaulted }) => defaulted || annotations.length > 0);
  return fields.length > 0 ? fields : undefined;
}

export function initializerOf(node: Node | undefined): Syntax | undefined {
  return (node as { initializer?: Syntax } | undefined)?.initializer;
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
