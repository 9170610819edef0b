import path from 'node:path';
import {
  type ClassDeclaration,
  isClassDeclaration,
  isConstructorDeclaration,
  isPropertyDeclaration,
  SyntaxKind,
} from 'typescript/ast';
import { type Signature, SignatureKind, type Type } from 'typescript/sync';
import type { ModuleExport } from '../../snapshot/module-export.ts';
import { annotation, type ClassMetadata } from '../metadata.ts';
import type { TypeRef } from '../type-ref.ts';
import type { ScanContext } from './context.ts';
import { readDocs } from './docs.ts';
import { readMethods } from './methods.ts';
import { readInjectionPoint, readParameters } from './parameters.ts';
import { each, type Query } from './query.ts';
import { readShape } from './shapes.ts';
import { exportOf, hasModifier } from './syntax.ts';
import { identify, readTypes } from './types.ts';

/** Reads a top-level class. The context must already know the project's decorators. */
export function* readClass(context: ScanContext, node: ClassDeclaration): Query<ClassMetadata> {
  const { checker } = context;
  const symbol = yield* checker.getSymbolOfDeclaration.gen(node);
  const instanceType = yield* checker.getDeclaredTypeOfSymbol.gen(symbol);
  const classType = yield* checker.getTypeOfSymbol.gen(symbol);
  const types = yield* readTypes(context, instanceType);
  const constructors = yield* checker.getSignaturesOfType.gen(classType, SignatureKind.Construct);
  const location = context.locate(node.name ?? node);
  const lineage = node.heritageClauses ? yield* lineageOf(context, instanceType) : [node];

  const fields = lineage.flatMap(({ members }) => members.filter(isPropertyDeclaration));
  const valueFields = fields.filter((field) => context.annotationsOn(field).some(({ name }) => name === 'Value'));
  const metadata: ClassMetadata = {
    id: (types[0] as TypeRef).id,
    name: node.name?.text ?? nameAfterFile(location.file),
    location,
    export: exportOf(context, node) as ModuleExport,
    abstract: hasModifier(node, SyntaxKind.AbstractKeyword),
    annotations: context.annotationsOn(node),
    types,
    parameters: yield* readParameters(context, shortest(constructors), node),
    fields: yield* each(valueFields, function* (field) {
      return yield* readInjectionPoint(context, yield* checker.getSymbolOfDeclaration.gen(field), field);
    }),
    methods: yield* readMethods(context, lineage, instanceType, classType),
  };
  if (annotation(metadata, 'ConfigurationProperties')) metadata.shape = yield* readShape(context, instanceType);
  if (annotation(metadata, 'Controller')) metadata.docs = yield* readDocs(context, node);

  const packaged = lineage.findLast((ancestor) => ancestor.getSourceFile().isDeclarationFile);
  if (packaged) {
    metadata.packagedBase = (yield* identify(context, yield* checker.getSymbolOfDeclaration.gen(packaged))).id;
    const own = lineage.slice(lineage.indexOf(packaged) + 1);
    metadata.inheritsConstructor = !own.some(({ members }) => members.some(isConstructorDeclaration));
  }
  return metadata;
}

/** A class's declaration, after those of all that it extends. */
function* lineageOf(context: ScanContext, type: Type): Query<ClassDeclaration[]> {
  const declared = type.isTypeReference() ? yield* type.getTarget.gen() : type;
  const parents = declared.isIntersectionType()
    ? yield* declared.getTypes.gen()
    : ((yield* declared.getBaseTypes.gen()) ?? []);
  const inherited = yield* each(parents, (parent) => lineageOf(context, parent));
  const node = yield* context.declarationOf(yield* declared.getSymbol.gen());
  return [...inherited.flat(), ...(node && isClassDeclaration(node) ? [node] : [])];
}

/** Of a constructor's overloads, the one that asks for least. */
function shortest(signatures: readonly Signature[]): Signature | undefined {
  return signatures.toSorted((a, b) => a.parameters.length - b.parameters.length)[0];
}

/** `order-store.ts` gives `OrderStore`. */
function nameAfterFile(file: string): string {
  return path.posix.parse(file).name.replace(/(?:^|[-_.]+)(.)/g, (_, letter: string) => letter.toUpperCase());
}
