import type { ArrowFunctionExpression, Node, Program } from 'acorn';
import { recursive, simple } from 'acorn-walk';
import { reachable } from '../../collections.ts';
import type { Edit } from './edits.ts';

/**
 * esbuild puts a CommonJS module, and any that may load later, in a function. V8 skims such a function when the chunk
 * loads and parses it again when it is called, unless it stands in brackets. These edits bracket the ones that loading runs.
 */
export function eagerModules(program: Program): Edit[] {
  const wrappers = new Map<string, ArrowFunctionExpression>();
  const roots: string[] = [];
  for (const statement of program.body) {
    if (statement.type === 'ExportNamedDeclaration')
      roots.push(...statement.specifiers.flatMap(({ local }) => (local.type === 'Identifier' ? local.name : [])));
    for (const part of statement.type === 'VariableDeclaration' ? statement.declarations : [statement]) {
      const call = part.type === 'VariableDeclarator' && part.init?.type === 'CallExpression' ? part.init : undefined;
      const [wrapper] = call?.arguments.length === 1 ? call.arguments : [];
      if (wrapper?.type === 'ArrowFunctionExpression' && 'id' in part && part.id?.type === 'Identifier')
        wrappers.set(part.id.name, wrapper);
      else simple(part, { CallExpression: ({ callee }) => callee.type === 'Identifier' && roots.push(callee.name) });
    }
  }

  const run = reachable(roots, (name) => calledAtOnce(wrappers.get(name)?.body));
  return [...wrappers]
    .filter(([name]) => run.has(name))
    .flatMap(([, { start, end }]) => [
      { start, end: start, text: '(' },
      { start: end, end, text: ')' },
    ]);
}

/** The functions that `body` calls by name, apart from in functions of its own. */
function calledAtOnce(body: Node | undefined): string[] {
  const names: string[] = [];
  if (!body) return names;
  recursive(body, undefined, {
    Function: () => undefined,
    CallExpression({ callee, arguments: args }, state, visit) {
      if (callee.type === 'Identifier') names.push(callee.name);
      for (const child of [callee, ...args]) visit(child, state);
    },
  });
  return names;
}
