import path from 'node:path';
import { allDependencies, entryBeans } from '../../snapshot/edges.ts';
import type { BeanDefinition, Snapshot } from '../../snapshot/snapshot.ts';
import type { ArtifactPlan, Target } from '../../snapshot/target.ts';
import { reachable } from '../collections.ts';
import type { Diagnostics } from '../diagnostics.ts';
import type { ProjectPaths } from '../project-paths.ts';
import type { Sources } from '../sources.ts';
import { beanModules } from './bean-modules.ts';
import { type Bundle, bundle, ENTRY } from './bundle.ts';
import { containerModule, functionModules } from './function-modules.ts';
import type { GeneratedModule } from './module-writer.ts';

export interface EmitOptions {
  target: Target;
  sources: Sources;
  paths: ProjectPaths;
  outdir: string;
}

/** Makes the contents of `outdir`, in memory: the snapshot, and each of the target's artifacts. */
export async function emit(snapshot: Snapshot, options: EmitOptions, diagnostics: Diagnostics): Promise<Bundle> {
  const { target, sources, paths } = options;
  const files = new Map([['snapshot.json', `${JSON.stringify(snapshot, null, 2)}\n`]]);
  const inputs: string[] = [];

  for (const plan of target.artifacts(snapshot)) {
    const outdir = path.join(options.outdir, plan.folder);
    const made = await bundle({ modules: modulesOf(plan, snapshot, paths), sources, paths, outdir }, diagnostics);
    for (const [name, text] of [...made.files, ...Object.entries(plan.files)]) {
      files.set(path.posix.join(plan.folder, name), text);
    }
    inputs.push(...made.inputs);
  }
  return { files, inputs };
}

/** Only the beans that the artifact's functions reach get a module: that is all there is to pruning. */
function modulesOf(plan: ArtifactPlan, snapshot: Snapshot, paths: ProjectPaths): Map<string, GeneratedModule> {
  const functions = snapshot.functions.filter(({ name }) => plan.functions.includes(name));
  const byName = new Map(snapshot.beans.map((bean) => [bean.name, bean]));
  const named = (name: string) => byName.get(name) as BeanDefinition;
  const beans = [...reachable(functions.flatMap(entryBeans).map(named), (bean) => allDependencies(bean).map(named))];
  return new Map([
    [ENTRY, { code: plan.entry, unexported: [] }],
    containerModule(beans, paths),
    ...functions.flatMap((definition) => functionModules(definition, paths)),
    ...beans.flatMap((bean) => beanModules(bean, paths)),
  ]);
}
