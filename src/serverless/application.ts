import { readFileSync } from 'node:fs';
import path from 'node:path';
import { build } from '../build/build.ts';
import type { BuildOptions } from '../build/project.ts';
import { formatDiagnostic } from '../compiler/diagnostics.ts';
import { activateProfiles } from '../config/profiles.ts';
import { settingsOf } from '../config/settings.ts';
import type { MessageFunction, Snapshot } from '../snapshot/snapshot.ts';
import type { Log } from './framework.ts';

/** An entry of triggers.json. */
export type Trigger =
  | { kind: 'http'; streaming: boolean }
  | { kind: 'handler' }
  | { kind: 'schedule'; schedule: string; timezone?: string }
  | { kind: MessageFunction['kind']; source: string };

/** A build for Lambda, as the plugin needs it. */
export interface Application {
  outdir: string;
  snapshot: Snapshot;
  /** By function. */
  triggers: Map<string, Trigger>;
  /** What its native modules were picked for, if the build was told. */
  architecture: string | undefined;
}

export const ARCHITECTURE = 'thaw.lambda.architecture';

export async function buildApplication(options: BuildOptions, log: Log): Promise<Application> {
  const { outdir, warnings } = await build({ ...options, target: 'lambda' });
  for (const warning of warnings) log.warning(formatDiagnostic(warning));
  return readApplication(outdir);
}

export function readApplication(outdir: string): Application {
  const read = (name: string) => JSON.parse(readFileSync(path.join(outdir, name), 'utf8'));
  const snapshot: Snapshot = read('snapshot.json');
  const { properties } = settingsOf(snapshot.config, [], activateProfiles, true);
  const architecture = properties.text(ARCHITECTURE);
  return {
    outdir,
    snapshot,
    triggers: new Map(Object.entries<Trigger>(read('triggers.json'))),
    architecture: architecture && properties.fill(architecture, ARCHITECTURE),
  };
}
