import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Metafile, OutputFile } from 'esbuild';
import { sortedBy } from '../collections.ts';
import { type ProjectPaths, relative } from '../project-paths.ts';
import type { Sources } from '../sources.ts';
import { VIRTUAL } from './plugins.ts';

const CHUNK_NAME = /chunk-[A-Z2-7]{8}\.js/g;
/** Part of esbuild's stand-in for `require`, which uses the real one if there is one in scope. */
const REQUIRE_STAND_IN = 'Dynamic require of "';
const REQUIRE = `const require=process.getBuiltinModule("node:module").createRequire(import.meta.url??"/index.js");\n`;

interface Destination {
  sources: Sources;
  paths: ProjectPaths;
  outdir: string;
}

interface SourceMap {
  sources: string[];
  sourcesContent: (string | null)[];
  sourceRoot?: string;
  mappings: string;
}

/** Takes every trace of this machine out of the bundler's files, so that the same source gives the same bytes. */
export function portableOutputs(
  { outputFiles, metafile }: { outputFiles: OutputFile[]; metafile: Metafile },
  options: Destination,
): Map<string, string> {
  const texts = new Map(outputFiles.map((file) => [path.basename(file.path), file.text]));
  const names = stableNames(metafile, options.paths);
  const files = new Map<string, string>();

  for (const [original, name] of names) {
    let code = (texts.get(original) as string).replace(CHUNK_NAME, (found) => names.get(found) ?? found);
    const map = portableMap(JSON.parse(texts.get(`${original}.map`) as string), options);
    if (code.includes(REQUIRE_STAND_IN)) {
      code = REQUIRE + code;
      map.mappings = `;${map.mappings}`;
    }
    files.set(name, `${code}//# sourceMappingURL=${name}.map\n`);
    files.set(`${name}.map`, JSON.stringify(map));
  }
  return files;
}

/**
 * esbuild's hashes take in where linked packages lie. These take in only what a chunk is made of,
 * and are as long as the ones that they replace, so no column moves.
 */
function stableNames(metafile: Metafile, paths: ProjectPaths): Map<string, string> {
  const chunks = Object.entries(metafile.outputs)
    .filter(([file]) => file.endsWith('.js'))
    .map(([file, { entryPoint, inputs }]) => ({
      file: path.basename(file),
      contents: [entryPoint ?? [], Object.keys(inputs)]
        .flat()
        .map((input) => (VIRTUAL.test(input) ? input : paths.portable(input)))
        .join('\n'),
    }));

  const names = new Map([['index.js', 'index.js']]);
  const taken = new Set<string>();
  for (const { file, contents } of sortedBy(chunks, (chunk) => chunk.contents)) {
    let hash = shortHash(contents);
    while (taken.has(hash)) hash = shortHash(hash);
    taken.add(hash);
    if (!names.has(file)) names.set(file, `chunk-${hash}.js`);
  }
  return names;
}

function portableMap(map: SourceMap, { sources, paths, outdir }: Destination): SourceMap {
  const names = map.sources.map((source) =>
    VIRTUAL.test(source) ? source : paths.portable(path.resolve(outdir, decodeURIComponent(source))),
  );
  return {
    ...map,
    sourceRoot: `${relative(outdir, paths.root)}/`,
    sources: names,
    // Only the app's own text, as it was written. Packages' would double the size of a deployment.
    sourcesContent: names.map((name) => sources.files.get(paths.absolute(name))?.original ?? null),
  };
}

function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 8);
}
