import path from 'node:path';
import type { Source } from '../../config/sources.ts';
import type { Snapshot } from '../../snapshot/snapshot.ts';
import type { ArtifactPlan, Target } from '../../snapshot/target.ts';
import type { Diagnostics } from '../diagnostics.ts';
import type { ProjectPaths } from '../project-paths.ts';
import { writeApplication } from './application-module.ts';
import { writeBeans } from './bean-modules.ts';
import { type BuildEnvironment, type Bundle, bundle, ENTRY } from './bundle.ts';
import { contentsOf } from './contents.ts';
import { writeFunction } from './function-modules.ts';
import { ModuleSet } from './module-set.ts';
import type { GeneratedModule } from './module-writer.ts';
import { Preparations } from './preparations.ts';
import { usesOf } from './uses.ts';

/** Makes the contents of `outdir`, in memory: the snapshot, and each of the target's artifacts. */
export async function emit(
  snapshot: Snapshot,
  target: Target,
  outdir: string,
  environment: BuildEnvironment,
  diagnostics: Diagnostics,
): Promise<Bundle> {
  const files = new Map([['snapshot.json', `${JSON.stringify(snapshot, null, 2)}\n`]]);
  const inputs: string[] = [];

  for (const plan of target.artifacts(snapshot)) {
    const modules = generateModules(snapshot, plan, environment.paths);
    const made = await bundle(modules, path.join(outdir, plan.folder), environment, diagnostics);
    for (const [name, text] of [...made.files, ...Object.entries(plan.files)]) {
      files.set(path.posix.join(plan.folder, name), text);
    }
    inputs.push(...made.inputs);
  }
  return { files, inputs };
}

/** The generated modules of one artifact. With `testOverrides` it is a test's, and keeps every bean. */
export function generateModules(
  snapshot: Snapshot,
  plan: Pick<ArtifactPlan, 'functions' | 'entry'>,
  paths: ProjectPaths,
  testOverrides?: Source[],
): Map<string, GeneratedModule> {
  const isTest = testOverrides !== undefined;
  const set = new ModuleSet(contentsOf(snapshot, plan.functions, isTest), paths);
  const hasAutomatic = set.variants.some(({ beans }) => [...beans.values()].some(({ automatic }) => automatic));
  const relevant = {
    ...snapshot,
    guards: snapshot.guards.filter(({ removesAutomatic }) => hasAutomatic || !removesAutomatic),
  };
  const uses = usesOf(relevant, set.variants, isTest);
  // An app that is handed its `Environment` loads the general binder anyway.
  const preparations = uses.settings && !uses.environment ? Preparations.of(relevant, uses.profiles) : undefined;
  writeBeans(set, preparations);
  writeApplication({ snapshot: relevant, set, uses, preparations, overrides: testOverrides ?? [] });
  for (const name of plan.functions) writeFunction(name, set, uses);
  set.write(ENTRY, () => plan.entry(uses));
  return set.modules;
}
