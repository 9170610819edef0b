import { total } from '../compiler/collections.ts';
import type { Diagnostic } from '../compiler/diagnostics.ts';
import type { Artifact } from '../compiler/emit/index.ts';
import { fileSizes, type Weight, weightsOf } from '../compiler/emit/weights.ts';
import type { ProjectPaths } from '../compiler/project-paths.ts';
import { kilobytes } from '../compiler/text.ts';
import { budgetOf } from '../snapshot/budget.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';

const MOST_LISTED = 5;

/** One artifact, without its source maps. */
export interface ArtifactSize {
  /** The function's name, or the target's if all functions share the artifact. */
  name: string;
  bytes: number;
  files: number;
}

export function sizeOf(artifact: Artifact, target: string): ArtifactSize {
  const sizes = fileSizes(artifact);
  return { name: artifact.folder || target, bytes: total(sizes.values()), files: sizes.size };
}

/** What to report if the artifact is over its budget. */
export function overBudget(
  artifact: Artifact,
  snapshot: Snapshot,
  paths: ProjectPaths,
): Omit<Diagnostic, 'severity'> | undefined {
  const budget = budgetOf(snapshot.budget, 'size', artifact.folder);
  const bytes = budget && total(fileSizes(artifact).values());
  if (!budget || !bytes || bytes <= budget.limit) return undefined;
  const subject = artifact.folder ? `The function '${artifact.folder}'` : 'The app';
  const heaviest = weightsOf(artifact, paths).slice(0, MOST_LISTED);
  return {
    code: 'over-budget',
    message: `${subject} is ${kilobytes(bytes)}, and ${budget.key} allows ${kilobytes(budget.limit)}.`,
    notes: [...heaviest.map(describe), 'Use less of these, or raise the budget.'],
  };
}

function describe({ name, bytes, importer, bean }: Weight): string {
  const origin = [
    bean && `pulled in by the bean '${bean}'`,
    importer && `${bean ? 'through' : 'imported by'} ${importer}`,
  ];
  return [`${kilobytes(bytes).padStart(10)}  ${name}`, origin.filter(Boolean).join(' ')].filter(Boolean).join(', ');
}
