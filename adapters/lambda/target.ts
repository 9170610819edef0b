import type { FunctionDefinition } from '../../src/snapshot/snapshot.ts';
import type { Target } from '../../src/snapshot/target.ts';

/** One folder a function, each a complete deployment package whose handler is `index.handler`. */
export const target: Target = {
  name: 'lambda',
  node: 24,
  artifacts: ({ functions }) =>
    [...new Map(functions.map(({ name, kind }) => [name, kind]))].map(([name, kind]) => ({
      folder: name,
      functions: [name],
      entry: ({ closes }) => handler(name, kind) + (closes ? SHUTDOWN : ''),
      files: { 'package.json': '{ "type": "module" }\n' },
    })),
};

// Lambda sends SIGTERM only to a function that has an extension registered.
// https://docs.aws.amazon.com/lambda/latest/dg/lambda-runtime-environment.html#runtimes-lifecycle-shutdown
const SHUTDOWN = `
  import { close } from 'thaw:application';
  process.once('SIGTERM', () => close().finally(() => process.exit()));`;

function handler(name: string, kind: FunctionDefinition['kind']): string {
  const specifier = JSON.stringify(`thaw:function/${name}`);
  if (kind === 'handler') return `export { default as handler } from ${specifier};`;
  return `
    import answer from ${specifier};
    import { httpHandler } from 'thaw:lib/adapters/lambda/http-handler';
    export const handler = httpHandler(answer);`;
}
