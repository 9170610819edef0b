import type { SourceMap } from 'node:module';

const POSITION = /(file:\/\/\S+\.js):(\d+):(\d+)/;

/**
 * Makes stack traces point at the TypeScript source. `--enable-source-maps` would read every map while
 * the artifact loads, and so spoil the timings; this reads one only when a trace needs it.
 */
export function mapStackTraces(): void {
  const maps = new Map<string, SourceMap | undefined>();

  function original(position: string, file: string, line: string, column: string): string {
    if (!maps.has(file)) maps.set(file, readMap(file));
    const map = maps.get(file);
    const origin = map?.findOrigin(+line, +column);
    if (!map || !origin || !('fileName' in origin)) return position;
    const { resolve, dirname } = process.getBuiltinModule('node:path');
    const folder = dirname(process.getBuiltinModule('node:url').fileURLToPath(file));
    const source = /^\w+:/.test(origin.fileName)
      ? origin.fileName
      : resolve(folder, map.payload.sourceRoot, origin.fileName);
    return `${source}:${origin.lineNumber}:${origin.columnNumber}`;
  }

  Error.prepareStackTrace = (error, frames) =>
    [Error.prototype.toString.call(error), ...frames.map((frame) => String(frame).replace(POSITION, original))].join(
      '\n    at ',
    );
}

function readMap(file: string): SourceMap | undefined {
  const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
  const url = new URL(`${file}.map`);
  return existsSync(url)
    ? new (process.getBuiltinModule('node:module').SourceMap)(JSON.parse(readFileSync(url, 'utf8')))
    : undefined;
}
