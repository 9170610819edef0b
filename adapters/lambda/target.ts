import type { FunctionDefinition } from '../../src/snapshot/snapshot.ts';
import type { Target } from '../../src/snapshot/target.ts';

/** One folder a function, each a complete deployment package whose handler is `index.handler`. */
export const target: Target = {
  name: 'lambda',
  artifacts: ({ functions }) =>
    functions.map((definition) => ({
      folder: definition.name,
      functions: [definition.name],
      entry: entry(definition),
      files: { 'package.json': '{ "type": "module" }\n' },
    })),
};

function entry({ kind, name }: FunctionDefinition): string {
  const specifier = JSON.stringify(`thaw:function/${name}`);
  if (kind === 'handler') return `export { default as handler } from ${specifier};`;
  return `
    import answer from ${specifier};
    import { httpHandler } from 'thaw:lib/adapters/lambda/http-handler';
    export const handler = httpHandler(answer);`;
}
