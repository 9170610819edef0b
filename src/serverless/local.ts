import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/**
 * Gives a `handler` for `invoke local` and serverless-offline. The framework loads a handler with `require`, which
 * refuses an entry with a top-level `await`, so a CommonJS file stands in between.
 */
export function localHandler(serviceDir: string, outdir: string, name: string): string {
  const folder = path.join(outdir, '../serverless');
  const entry = JSON.stringify(`../${path.basename(outdir)}/${name}/index.js`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  writeFileSync(
    path.join(folder, `${name}.js`),
    `process.setSourceMapsEnabled(true);
exports.handler = async (event, context) => (await import(${entry})).handler(event, context);\n`,
  );
  return `${path.relative(serviceDir, path.join(folder, name)).replaceAll(path.sep, '/')}.handler`;
}
