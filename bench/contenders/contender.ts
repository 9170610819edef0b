import type { App, Files } from '../apps/app.ts';

/** One way to write an app. */
export interface Contender {
  name: string;
  /** What the targets compare Thaw with: a `container` injects, and a `framework` routes. */
  kind: 'baseline' | 'framework' | 'container' | 'thaw';
  /** Unless it is Thaw, its `src/index.ts` exports `handler`. */
  write(app: App): Files;
  /** It needs TypeScript's decorator metadata, which esbuild does not emit. */
  metadata?: true;
  /** It has several chunks. */
  splitting?: true;
  /** It knows only the answer of an app's first route. */
  isEmpty?: true;
}
