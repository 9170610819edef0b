import { ThawPlugin } from './plugin.ts';

export type { ThawOptions } from './options.ts';
// The framework loads a plugin with `require`, which gives the export of this name.
export { ThawPlugin as default, ThawPlugin as 'module.exports' };
