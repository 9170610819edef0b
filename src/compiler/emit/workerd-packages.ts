import type { Plugin } from 'esbuild';

/**
 * Express 4 and Koa load `depd`, which makes functions from text. Workers forbid that after start-up, which is when a
 * mounted app loads. Its own build for browsers does without.
 */
export const workerdPackages: Plugin = {
  name: 'workerd-packages',
  setup(build) {
    build.onResolve({ filter: /^depd$/ }, async ({ kind, resolveDir }) => {
      const { path, errors } = await build.resolve('depd/lib/browser/index.js', { kind, resolveDir });
      return errors.length > 0 ? undefined : { path };
    });
  },
};
