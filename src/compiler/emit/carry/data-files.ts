import { statSync } from 'node:fs';
import path from 'node:path';
import { type Loader, transform } from 'esbuild';
import { contains, relative } from '../../project-paths.ts';
import type { Cargo } from './cargo.ts';

const TEXT = String.raw`(?:'[^'\n]*'|"[^"\n]*"|${'`[^`$\\n]*`'})`;
const FOLDER = String.raw`(?:\b__dirname|import\.meta\.dirname)`;
/** The usual ways to name a file by where the code is. The one group of each holds the rest of the path. */
const REFERENCES = [
  String.raw`${FOLDER}((?:\s*,\s*${TEXT})+)`,
  String.raw`${FOLDER}\s*\+\s*(${TEXT})`,
  String.raw`\$\{${FOLDER}\}([^${'`'}$\n]+)`,
  String.raw`URL\(\s*(${TEXT})\s*,\s*import\.meta\.url`,
].map((pattern) => new RegExp(pattern, 'g'));

/** What the bundle defines as its own folder and URL. */
export const ARTIFACT = { __thawFolder: 'import.meta.dirname', __thawUrl: 'import.meta.url' };

/**
 * Carries the data files that a module names, each to where it lies in the project. Gives the module's text, changed
 * so that it believes it is in its own place among them, or `undefined` if it has no need to.
 */
export async function relocate(file: string, text: string, loader: Loader, cargo: Cargo, tsconfigRaw: object) {
  if (!/__(dir|file)name|import\.meta\.(url|dirname|filename)/.test(text)) return undefined;
  const name = cargo.paths.portable(file);
  const carried = referencesIn(text).filter((reference) => carry(reference, file, name, cargo));
  const mayReadAssets = cargo.settings.assets?.length && !/^(node_modules|\.\.)\//.test(name);
  if (carried.length === 0 && !mayReadAssets) return undefined;
  // The system follows `src/../views` only if there is a `src`.
  if (carried.some(({ target }) => target.includes('..'))) cargo.files.set(name, file);

  const [folder, self] = [path.posix.dirname(name).replace(/^\.$/, ''), name].map((part) =>
    JSON.stringify(part && `/${part}`),
  );
  const url = JSON.stringify(`./${name.split('/').map(encodeURIComponent).join('/')}`);
  const places = [`(__thawFolder+${folder})`, `(__thawFolder+${self})`, `new URL(${url},__thawUrl).href`];
  // The transform knows scopes, so a file's own `__dirname` is left alone, but it substitutes only names.
  const define = {
    __dirname: '__thawPlace0',
    'import.meta.dirname': '__thawPlace0',
    __filename: '__thawPlace1',
    'import.meta.filename': '__thawPlace1',
    'import.meta.url': '__thawPlace2',
  };
  const options = { loader, define, tsconfigRaw, keepNames: true, sourcefile: path.basename(file) };
  const { code } = await transform(text, { ...options, sourcemap: 'inline' });
  return code.replace(/__thawPlace(\d)/g, (_, index) => places[index] as string);
}

function referencesIn(text: string): { target: string; line: number }[] {
  return REFERENCES.flatMap((pattern) => [...text.matchAll(pattern)]).map(({ 1: rest = '', index }) => ({
    target: (rest.match(new RegExp(TEXT, 'g'))?.map((part) => part.slice(1, -1)) ?? [rest]).join('/'),
    line: text.slice(0, index).split('\n').length,
  }));
}

function carry({ target, line }: { target: string; line: number }, file: string, name: string, cargo: Cargo): boolean {
  const source = path.join(path.dirname(file), target);
  const stats = /[\0:]/.test(target) ? undefined : statSync(source, { throwIfNoEntry: false });
  // A path to a folder above is the start of one that is worked out at run time.
  if (!stats || contains(source, file) || /node_modules\/?$/.test(target)) return false;
  const destination = path.posix.join(name, '..', relative(path.dirname(file), source));
  if (cargo.files.has(destination)) return true;
  if (/(^|\/)\./.test(destination)) {
    const isOutside = destination.startsWith('../');
    cargo.diagnostics.warn(
      'missing-asset',
      { file: name, line, column: 1 },
      `This names ${destination}, which is not in the artifact: it is ${isOutside ? 'outside the project' : 'hidden, and may be secret'}.`,
      `If the code needs it, ${isOutside ? 'move it into the project' : 'list it in thaw.build.assets'}.`,
    );
    return false;
  }
  if (stats.isDirectory()) cargo.addFolder(source, destination);
  else cargo.files.set(destination, source);
  return true;
}
