import { type Decorator, isClassDeclaration, isParameterDeclaration } from 'typescript/ast';

/** Blanks decorators out. Everything else stays where it is, so source maps need no correcting. */
export function erase(text: string, decorators: Decorator[]): string {
  let erased = '';
  for (const decorator of decorators.toSorted((a, b) => a.pos - b.pos)) {
    const start = decorator.getStart();
    const blank = text.slice(start, decorator.end).replace(/[^\r\n]/g, ' ');
    erased += text.slice(erased.length, start) + (beginsMember(decorator) ? `;${blank.slice(1)}` : blank);
  }
  return erased + text.slice(erased.length);
}

/** In code without semicolons, the decorator may be all that ends the field before it. */
function beginsMember(decorator: Decorator): boolean {
  const { parent } = decorator;
  return !isClassDeclaration(parent) && !isParameterDeclaration(parent) && parent.pos === decorator.pos;
}
