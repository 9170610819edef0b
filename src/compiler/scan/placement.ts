import {
  type Decorator,
  isClassDeclaration,
  isClassExpression,
  isMethodDeclaration,
  isParameterDeclaration,
  isSourceFile,
  type Node,
} from 'typescript/ast';
import type { Annotation } from '../metadata.ts';
import { methodName } from './classes.ts';
import type { ScanContext } from './context.ts';

type Place = 'class' | 'method' | 'parameter' | 'field';

const PLACES: Record<Place, string> = {
  class: 'Application Component Service Repository Configuration Controller Primary Qualifier Order',
  method: 'Bean PostConstruct Handler Get Post Put Patch Delete Head Options ResponseStatus Primary Qualifier Order',
  parameter: 'Qualifier Param Query Body',
  field: '',
};

/** A decorator where the build does not look would be erased without effect, so it is an error. */
export function checkPlacement(context: ScanContext, decorator: Decorator, { name, location }: Annotation): void {
  const report = (message: string, remedy: string) =>
    context.diagnostics.error('misplaced-decorator', location, message, remedy);
  const target = decorator.parent;
  const allowed = Object.entries(PLACES).flatMap(([place, names]) => (names.split(' ').includes(name) ? [place] : []));

  if (!allowed.includes(placeOf(target))) {
    report(`@${name} has no meaning on a ${placeOf(target)}.`, `Put it on a ${allowed.join(' or a ')}.`);
  } else if (!isTopLevel(enclosingClass(target))) {
    report(
      `@${name} is in a class that other modules cannot reach.`,
      'Declare the class at the top level of its file, outside any function or namespace.',
    );
  } else if (isMethodDeclaration(target) && !methodName(target)) {
    report(`@${name} is on a method that cannot be called by name.`, 'Give it a plain name. It may be `private`.');
  }
}

function placeOf(node: Node): Place {
  if (isClassDeclaration(node) || isClassExpression(node)) return 'class';
  if (isParameterDeclaration(node)) return 'parameter';
  return isMethodDeclaration(node) ? 'method' : 'field';
}

function enclosingClass(node: Node): Node {
  return placeOf(node) === 'class' || isSourceFile(node) ? node : enclosingClass(node.parent);
}

function isTopLevel(node: Node): boolean {
  return isClassDeclaration(node) && isSourceFile(node.parent);
}
