import {
  type BinaryExpression,
  type Expression,
  isArrayLiteralExpression,
  isBinaryExpression,
  isEnumMember,
  isIdentifier,
  isNoSubstitutionTemplateLiteral,
  isNumericLiteral,
  isObjectLiteralExpression,
  isPrefixUnaryExpression,
  isPropertyAccessExpression,
  isPropertyAssignment,
  isPropertyDeclaration,
  isShorthandPropertyAssignment,
  isSpreadAssignment,
  isSpreadElement,
  isStringLiteral,
  isTemplateExpression,
  type Node,
  type ObjectLiteralExpression,
  SyntaxKind,
} from 'typescript/ast';
import type { Symbol as TsSymbol } from 'typescript/sync';
import type { Constant } from '../metadata.ts';
import type { ScanContext } from './context.ts';
import type { Query } from './query.ts';
import { constInitializer, hasModifier, unwrap } from './syntax.ts';

/** Thrown for an expression whose value only running the app would give. */
export class NotConstant extends Error {
  readonly node: Node;

  constructor(node: Node) {
    super(`'${node.getText()}' is not a constant`);
    this.node = node;
  }
}

const KEYWORDS = new Map<SyntaxKind, Constant>([
  [SyntaxKind.TrueKeyword, true],
  [SyntaxKind.FalseKeyword, false],
  [SyntaxKind.NullKeyword, null],
]);

const ARITHMETIC = new Map<SyntaxKind, (left: number, right: number) => number>([
  [SyntaxKind.PlusToken, (left, right) => left + right],
  [SyntaxKind.MinusToken, (left, right) => left - right],
  [SyntaxKind.AsteriskToken, (left, right) => left * right],
  [SyntaxKind.SlashToken, (left, right) => left / right],
]);

/** Works out a decorator's argument from the source, following constants across files. It runs nothing. */
export class ConstantReader {
  readonly #context: ScanContext;
  /** The initializers being read, to stop at constants that are defined by each other. */
  readonly #open = new Set<Node>();

  constructor(context: ScanContext) {
    this.#context = context;
  }

  *read(expression: Expression): Query<Constant> {
    const node = unwrap(expression);
    if (isStringLiteral(node) || isNoSubstitutionTemplateLiteral(node)) return node.text;
    if (isNumericLiteral(node)) return Number(node.text);
    if (KEYWORDS.has(node.kind)) return KEYWORDS.get(node.kind) as Constant;
    if (isIdentifier(node) && node.text === 'undefined') return null;
    if (isIdentifier(node) || isPropertyAccessExpression(node)) {
      return yield* this.#reference(node, yield* this.#context.symbolAt(node));
    }
    if (isArrayLiteralExpression(node)) return yield* this.list(node.elements);
    if (isObjectLiteralExpression(node)) return yield* this.#object(node);
    if (isBinaryExpression(node)) return yield* this.#binary(node);
    if (isPrefixUnaryExpression(node) && node.operator === SyntaxKind.MinusToken) {
      return -Number(yield* this.read(node.operand));
    }
    if (isTemplateExpression(node)) {
      let text = node.head.text;
      for (const span of node.templateSpans) text += `${yield* this.read(span.expression)}${span.literal.text}`;
      return text;
    }
    throw new NotConstant(node);
  }

  *list(elements: readonly Expression[]): Query<Constant[]> {
    const values: Constant[] = [];
    for (const element of elements) {
      const value = yield* this.read(isSpreadElement(element) ? element.expression : element);
      values.push(...(isSpreadElement(element) && Array.isArray(value) ? value : [value]));
    }
    return values;
  }

  *#object(node: ObjectLiteralExpression): Query<Constant> {
    const entries: [string, Constant][] = [];
    for (const property of node.properties) {
      if (isSpreadAssignment(property)) {
        entries.push(...Object.entries((yield* this.read(property.expression)) ?? {}));
      } else if (!isIdentifier(property.name) && !isStringLiteral(property.name)) {
        throw new NotConstant(property.name);
      } else if (isPropertyAssignment(property)) {
        entries.push([property.name.text, yield* this.read(property.initializer)]);
      } else if (isShorthandPropertyAssignment(property)) {
        entries.push([property.name.text, yield* this.#shorthand(property)]);
      } else {
        throw new NotConstant(property);
      }
    }
    return Object.fromEntries(entries);
  }

  *#shorthand(property: Node): Query<Constant> {
    const symbol = yield* this.#context.checker.getShorthandAssignmentValueSymbol.gen(property);
    return yield* this.#reference(property, yield* this.#context.unalias(symbol));
  }

  *#binary(node: BinaryExpression): Query<Constant> {
    const operator = node.operatorToken.kind;
    const left = yield* this.read(node.left);
    const right = yield* this.read(node.right);
    if (operator === SyntaxKind.QuestionQuestionToken) return left ?? right;
    const calculate = ARITHMETIC.get(operator);
    if (calculate && typeof left === 'number' && typeof right === 'number') return calculate(left, right);
    if (operator === SyntaxKind.PlusToken) return `${left}${right}`;
    throw new NotConstant(node);
  }

  *#reference(node: Node, symbol: TsSymbol | undefined): Query<Constant> {
    const { checker } = this.#context;
    const declaration = yield* this.#context.declarationOf(symbol);
    if (declaration && isShorthandPropertyAssignment(declaration)) return yield* this.#shorthand(declaration);
    if (declaration && isEnumMember(declaration)) {
      const value = yield* checker.getConstantValue.gen(declaration);
      if (value !== undefined) return value;
    }

    const initializer = fixedInitializer(declaration);
    if (initializer && !this.#open.has(initializer)) {
      this.#open.add(initializer);
      const value = yield* this.read(initializer);
      this.#open.delete(initializer);
      return value;
    }
    // A library's constant has no initializer to read, but its declared type is its value.
    const type = symbol && (yield* checker.getTypeOfSymbol.gen(symbol));
    if (type?.isLiteralType() && typeof type.value !== 'bigint') return type.value;
    throw new NotConstant(node);
  }
}

function fixedInitializer(declaration: Node | undefined): Expression | undefined {
  if (declaration && isPropertyAssignment(declaration)) return declaration.initializer;
  if (declaration && isPropertyDeclaration(declaration)) {
    return hasModifier(declaration, SyntaxKind.ReadonlyKeyword) ? declaration.initializer : undefined;
  }
  return constInitializer(declaration);
}
