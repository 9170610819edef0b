import { type Decorator, isClassDeclaration, isParameterDeclaration } from 'typescript/ast';

export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Blanks a decorator out. Everything else stays where it is, so source maps need no correcting. */
export function erasure(decorator: Decorator): Edit {
  const blank = decorator.getText().replace(/[^\r\n]/g, ' ');
  return {
    start: decorator.getStart(),
    end: decorator.end,
    text: beginsMember(decorator) ? `;${blank.slice(1)}` : blank,
  };
}

export function applyEdits(text: string, edits: Edit[]): string {
  let result = '';
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    if (edit.start < done) continue;
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

/** In code without semicolons, the decorator may be all that ends the field before it. */
function beginsMember(decorator: Decorator): boolean {
  const { parent } = decorator;
  return !isClassDeclaration(parent) && !isParameterDeclaration(parent) && parent.pos === decorator.pos;
}
