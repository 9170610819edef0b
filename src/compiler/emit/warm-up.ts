import { entryBeans, injectedBeans } from '../../snapshot/edges.ts';
import type { Contents } from './contents.ts';
import { entrySpecifiers } from './function-modules.ts';
import type { ModuleSet } from './module-set.ts';
import { type ModuleWriter, quote } from './module-writer.ts';
import type { Uses } from './uses.ts';

const LAZY_KEY = ['THAW_MAIN_LAZY_INITIALIZATION', 'THAW_MAIN_LAZYINITIALIZATION'];

/** The application module's `isEager` and `warm`. `isLazy` is what the files say of `thaw.main.lazy-initialization`. */
export function warmUp(set: ModuleSet, writer: ModuleWriter, uses: Uses, isLazy: boolean): string {
  const fixed = uses.fixedEntry
    ? set.variants
        .flatMap(({ functions }) => functions.flatMap(entryBeans))
        .map((bean) => writer.import(set.bean(bean, 0)))
    : [];
  const hasChunks = !uses.fixedEntry || uses.lazy;
  // The list of chunks is a chunk itself, so that an instance that starts lazily does not pay for it.
  const loadAll = () =>
    set.write(
      'thaw:warm-up',
      () => `export default (variant) => Promise.all(${set.byVariant((contents) => imports(contents, set, uses))});`,
    );
  const loaded = hasChunks
    ? `...(await (await import(${quote(loadAll())})).default(variant)).map(({ default: root }) => root.definition ?? root)`
    : '';
  const setting = LAZY_KEY.map((name) => `process.env.${name}`).join(' ?? ');
  return `export const isEager = () => ['false', 'off', 'no', '0'].includes((${setting} ?? '${isLazy}').toLowerCase());
    export const warm = ${writer.runtime('runtime/startup', 'once')}(async () => {
      ${uses.startup ? 'await start();' : ''}
      await ${writer.runtime('runtime/warm', 'startSingletons')}(container, [${[...fixed, loaded].filter(Boolean)}]);
    }${uses.supervised ? ', features.supervisor' : ''});`;
}

/** Only what heads a chunk anyway: importing any other bean by itself would split the chunks further. */
function imports(contents: Contents, set: ModuleSet, uses: Uses): string {
  const lazies = [...contents.beans.values()].flatMap((bean) =>
    bean.arguments.filter((found) => found.kind === 'lazy' && found.target.kind === 'bean'),
  );
  const specifiers = [
    ...(uses.fixedEntry ? [] : entrySpecifiers(contents, set)),
    ...lazies.flatMap(injectedBeans).map((name) => set.bean(name, contents.variant)),
  ];
  return `[${[...new Set(specifiers)].map((specifier) => `import(${quote(specifier)})`)}]`;
}
