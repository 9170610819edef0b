import {
  type Decorator,
  type Expression,
  isCallExpression,
  isIdentifier,
  isImportDeclaration,
  isPropertyAccessExpression,
  isStringLiteral,
  type Node,
} from 'typescript/ast';
import { SymbolFlags } from 'typescript/sync';
import type { Annotation } from '../metadata.ts';
import { ConstantReader, NotConstant } from './constants.ts';
import type { ScanContext } from './context.ts';
import type { Query } from './query.ts';
import { constInitializer, unwrap } from './syntax.ts';

/** Reads a decorator. Gives `undefined` for another library's, which the build leaves alone. */
export function* readDecorator(context: ScanContext, decorator: Decorator): Query<Annotation[] | undefined> {
  const location = context.locate(decorator);
  const expression = unwrap(decorator.expression);
  const callee = isCallExpression(expression) ? expression.expression : expression;
  const name = yield* thawDecoratorName(context, callee, new Set());
  if (name === undefined) return undefined;

  if (!isCallExpression(expression)) {
    context.diagnostics.error('invalid-decorator', location, `@${name} is not called.`, `Write @${name}().`);
    return [{ name, arguments: [], location }];
  }
  try {
    return [{ name, arguments: yield* new ConstantReader(context).list(expression.arguments), location }];
  } catch (error) {
    if (!(error instanceof NotConstant)) throw error;
    context.diagnostics.error(
      'not-constant',
      location,
      `The arguments of @${name} are read at build, where no app code runs, and ${error.message}.`,
      'Use a literal, an enum member, or a const made of those.',
    );
    return [{ name, arguments: [], location }];
  }
}

/** The name under which Thaw declares the function, whatever the app calls it. */
function* thawDecoratorName(context: ScanContext, callee: Expression, seen: Set<Node>): Query<string | undefined> {
  const symbol = yield* context.symbolAt(callee);
  if (!symbol?.valueDeclaration) return yield* reportIfFromThaw(context, callee);
  if (context.moduleOf(symbol.valueDeclaration).startsWith('node_modules/thaw/')) return symbol.name;
  if (!(symbol.flags & SymbolFlags.Variable)) return undefined;

  const initializer = constInitializer(yield* context.declarationOf(symbol));
  const alias = initializer && unwrap(initializer);
  if (!alias || seen.has(alias) || !(isIdentifier(alias) || isPropertyAccessExpression(alias))) return undefined;
  return yield* thawDecoratorName(context, alias, seen.add(alias));
}

/** An untyped library's decorator is unknown too, so only one that is not imported, or is from Thaw, is an error. */
function* reportIfFromThaw(context: ScanContext, callee: Expression): Query<undefined> {
  const head = isPropertyAccessExpression(callee) ? callee.expression : callee;
  if (!isIdentifier(head)) return;
  const handle = (yield* context.checker.getSymbolAtLocation.gen(head))?.declarations[0];
  let node: Node | undefined = handle && (yield* handle.resolve.gen());
  while (node && !isImportDeclaration(node)) node = node.parent;
  const from = node && isStringLiteral(node.moduleSpecifier) ? node.moduleSpecifier.text : undefined;
  if (handle && !/^(thaw($|\/)|\.)/.test(from ?? '')) return;

  const name = callee.getText();
  context.diagnostics.error(
    'unknown-decorator',
    context.locate(callee),
    from ? `'${from}' has no decorator ${name}.` : `The decorator ${name} is not imported.`,
    "Check its spelling, and import it from 'thaw', or from 'thaw/web' if it is about HTTP.",
  );
}
