import type { Route } from '../apps/app.ts';
import { chains } from '../apps/generated.ts';
import { CONTENDERS } from '../contenders/index.ts';
import type { Options, Results } from '../results.ts';
import { throughput } from '../throughput.ts';
import { artifactOf } from '../workspace.ts';

/** Only those that route: with a map for a router, a container's warm request is the hand-wired one. */
export async function warm({ contenders, samples }: Options): Promise<Results> {
  const app = chains(200);
  const artifacts: Record<string, string> = {};
  for (const contender of CONTENDERS.filter(({ kind, splitting }) => kind !== 'container' && !splitting)) {
    if (contenders.test(contender.name)) artifacts[`warm: ${contender.name}`] = await artifactOf(contender, app);
  }
  return throughput(artifacts, app.routes[0] as Route, samples);
}
