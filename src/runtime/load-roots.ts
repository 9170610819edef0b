import type { Container } from './container.ts';
import type { Definition, Loader } from './definition.ts';
import { tracer } from './trace.ts';

/** A bean's chunk, or that of its controller or trigger. */
type Root = [bean: string, load: Loader<Definition | { definition: Definition }>];

/** Loads the chunks for an eager start. */
export async function loadRoots(container: Container, roots: Root[]): Promise<Definition[]> {
  const wanted = roots.filter(([bean]) => tracer?.only?.includes(bean) ?? true);
  const loaded = await Promise.all(wanted.map((root) => container.load(...root)));
  return loaded.map((root) => ('definition' in root ? root.definition : root));
}
