import path from 'node:path';
import {
  type ClassDeclaration,
  type Decorator,
  isClassDeclaration,
  isIdentifier,
  isMethodDeclaration,
  isParameterDeclaration,
  isStringLiteral,
  type MethodDeclaration,
  type Node,
  SyntaxKind,
} from 'typescript/ast';
import { type Signature, SignatureKind, type Symbol as TsSymbol, type Type, TypeFlags } from 'typescript/sync';
import type { ModuleExport } from '../../snapshot/module-export.ts';
import {
  type Annotation,
  annotation,
  type ClassMetadata,
  type MethodMetadata,
  type ParameterMetadata,
} from '../metadata.ts';
import { type TypeRef, UNRESOLVED } from '../type-ref.ts';
import type { ScanContext } from './context.ts';
import { each, type Query } from './query.ts';
import { admits, readShape } from './shapes.ts';
import { decoratorsOf, exportOf, hasModifier } from './syntax.ts';
import { identify, readType, readTypes } from './types.ts';

/** Reads top-level classes into metadata, given what the app's decorators were found to be. */
export class ClassReader {
  readonly #context: ScanContext;
  readonly #decorators: ReadonlyMap<Decorator, Annotation[]>;

  constructor(context: ScanContext, decorators: ReadonlyMap<Decorator, Annotation[]>) {
    this.#context = context;
    this.#decorators = decorators;
  }

  *read(node: ClassDeclaration): Query<ClassMetadata> {
    const { checker } = this.#context;
    const symbol = yield* checker.getSymbolOfDeclaration.gen(node);
    const instanceType = yield* checker.getDeclaredTypeOfSymbol.gen(symbol);
    const classType = yield* checker.getTypeOfSymbol.gen(symbol);
    const types = yield* readTypes(this.#context, instanceType);
    const constructors = yield* checker.getSignaturesOfType.gen(classType, SignatureKind.Construct);
    const location = this.#context.locate(node.name ?? node);

    const methods = yield* each(yield* this.#annotatedMethods(instanceType), (method) =>
      this.#method(method, hasModifier(method, SyntaxKind.StaticKeyword) ? classType : instanceType),
    );
    return {
      id: (types[0] as TypeRef).id,
      name: node.name?.text ?? nameAfterFile(location.file),
      location,
      export: exportOf(this.#context, node) as ModuleExport,
      abstract: hasModifier(node, SyntaxKind.AbstractKeyword),
      annotations: this.#annotations(node),
      types,
      parameters: yield* this.#parameters(shortest(constructors), node),
      methods,
    };
  }

  /** Base classes' first. An override takes its parent's place if it is decorated, and its decorators if not. */
  *#annotatedMethods(type: Type): Query<MethodDeclaration[]> {
    const declared = type.isTypeReference() ? yield* type.getTarget.gen() : type;
    const parents = declared.isIntersectionType()
      ? yield* declared.getTypes.gen()
      : ((yield* declared.getBaseTypes.gen()) ?? []);
    const inherited = yield* each(parents, (parent) => this.#annotatedMethods(parent));
    const node = yield* this.#context.declarationOf(yield* declared.getSymbol.gen());
    const own = node && isClassDeclaration(node) ? node.members.filter(isMethodDeclaration) : [];
    const annotated = own.filter((method) => methodName(method) && this.#annotations(method).length > 0);
    return [...new Map([...inherited.flat(), ...annotated].map((method) => [methodName(method), method])).values()];
  }

  *#method(node: MethodDeclaration, owner: Type): Query<MethodMetadata> {
    const { checker } = this.#context;
    const name = methodName(node) as string;
    // Through the owner, so that an override and a generic base class's arguments are seen.
    const type = yield* checker.getTypeOfPropertyOfType.gen(owner, name);
    const signatures = type ? yield* type.getCallSignatures.gen() : [];
    const signature = signatures.length === 1 ? signatures[0] : yield* checker.getSignatureFromDeclaration.gen(node);
    const method: MethodMetadata = {
      name,
      location: this.#context.locate(node.name),
      annotations: this.#annotations(node),
      declaredIn: (yield* identify(
        this.#context,
        yield* checker.getSymbolOfDeclaration.gen(node.parent as ClassDeclaration),
      )).id,
      static: hasModifier(node, SyntaxKind.StaticKeyword),
      parameters: yield* this.#parameters(signature, node, node.parameters),
      returns: [],
    };
    if (signature && annotation(method, 'Bean')) {
      const returned = yield* checker.getReturnTypeOfSignature.gen(signature);
      method.returns = yield* readTypes(this.#context, (yield* checker.getAwaitedType.gen(returned)) ?? returned);
    }
    return method;
  }

  *#parameters(
    signature: Signature | undefined,
    owner: Node,
    decorated: readonly Node[] = [],
  ): Query<ParameterMetadata[]> {
    const symbols = signature ? yield* signature.getParameters.gen() : [];
    // A rest parameter is given nothing.
    const filled = signature?.hasRestParameter ? symbols.slice(0, -1) : symbols;
    return yield* each(filled, (symbol, index) => this.#parameter(symbol, owner, decorated[index]));
  }

  *#parameter(symbol: TsSymbol, owner: Node, decorated: Node | undefined): Query<ParameterMetadata> {
    const context = this.#context;
    const declaration = yield* context.declarationOf(symbol);
    const node = declaration && isParameterDeclaration(declaration) ? declaration : undefined;
    const declared = yield* context.checker.getTypeOfSymbol.gen(symbol);
    const present = declared.isUnionType() ? yield* declared.getNonNullableType.gen() : declared;
    const type = yield* readType(context, present);
    const own = this.#annotations(node);

    const parameter: ParameterMetadata = {
      name: symbol.name,
      location: context.locate(node && !node.getSourceFile().isDeclarationFile ? node.name : owner),
      annotations: own.length > 0 ? own : this.#annotations(decorated),
      type: type.id === UNRESOLVED && node?.type ? { ...type, name: node.type.getText() } : type,
    };
    if (node?.questionToken || node?.initializer || (yield* admits(declared, TypeFlags.Undefined))) {
      parameter.absent = 'undefined';
    } else if (yield* admits(declared, TypeFlags.Null)) {
      parameter.absent = 'null';
    }
    if (parameter.annotations.some(({ name }) => name !== 'Qualifier'))
      parameter.shape = yield* readShape(context, present);
    return parameter;
  }

  #annotations(node: Node | undefined): Annotation[] {
    return node ? decoratorsOf(node).flatMap((decorator) => this.#decorators.get(decorator) ?? []) : [];
  }
}

/** The name by which generated code can call a method, if there is one. */
export function methodName({ name }: MethodDeclaration): string | undefined {
  return isIdentifier(name) || isStringLiteral(name) ? name.text : undefined;
}

/** Of a constructor's overloads, the one that asks for least. */
function shortest(signatures: readonly Signature[]): Signature | undefined {
  return signatures.toSorted((a, b) => a.parameters.length - b.parameters.length)[0];
}

/** `order-store.ts` gives `OrderStore`. */
function nameAfterFile(file: string): string {
  return path.posix.parse(file).name.replace(/(?:^|[-_.]+)(.)/g, (_, letter: string) => letter.toUpperCase());
}
