import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { type Command, Option } from 'commander';
import { type BuildOptions, type BuildResult, build } from '../build/build.ts';
import { DEFAULT_TARGET, loadTarget, targetNames } from '../build/targets.ts';
import { formatDiagnostic } from '../compiler/diagnostics.ts';
import { count, kilobytes, log, table } from './terminal.ts';

export function addBuildCommand(program: Command): void {
  withProjectOptions(program.command('build'))
    .description('Resolve the app into a snapshot, and write its artifacts to .thaw/<target>.')
    .addOption(
      new Option('--target <name>', 'the platform to build for').choices(targetNames()).default(DEFAULT_TARGET),
    )
    .action(async (options: BuildOptions & { target: string }) => {
      const result = await build(options);
      reportBuild(result);
      const plans = (await loadTarget(options.target)).artifacts(result.snapshot);
      if (plans.length === 0) log('The app has no function yet. Add a @Controller with a route, or a @Handler method.');
      else log(table(plans.map(({ folder }) => [folder, ...sizeOf(path.join(result.outdir, folder))])));
    });
}

/** The options of every command that reads a project. */
export function withProjectOptions(command: Command): Command {
  return command.option('--project <folder>', "the project's folder", '.');
}

export function reportBuild({ snapshot, outdir, warnings }: BuildResult): void {
  for (const warning of warnings) log(`${formatDiagnostic(warning)}\n`);
  const contents = `${count(snapshot.beans.length, 'bean')}, ${count(snapshot.functions.length, 'function')}`;
  log(`Built ${snapshot.application} (${contents}) into ${path.relative('.', outdir)}`);
}

function sizeOf(folder: string): string[] {
  const scripts = readdirSync(folder).filter((name) => name.endsWith('.js'));
  const bytes = scripts.reduce((sum, name) => sum + statSync(path.join(folder, name)).size, 0);
  return [kilobytes(bytes), `in ${count(scripts.length, 'file')}`];
}
