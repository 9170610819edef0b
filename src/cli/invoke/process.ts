import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Job, Report } from './protocol.ts';

/** The longest that Lambda gives an instance to shut down. */
const SHUTDOWN_MS = 2000;

/** Runs one invocation. Whatever the function prints goes to stderr. */
export async function runInFreshProcess(job: Job, env: NodeJS.ProcessEnv): Promise<Report> {
  const child = fork(new URL('./runner.js', import.meta.url), {
    cwd: job.folder,
    env,
    execArgv: [],
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  let report: Report | undefined;
  child.on('message', (message) => {
    report ??= message as Report;
    setTimeout(() => child.kill('SIGKILL'), SHUTDOWN_MS).unref();
  });
  child.send(job);
  const [code, signal] = await once(child, 'close');
  const ending = signal ? `was killed by ${signal}` : `exited with code ${code}`;
  return report ?? { outcome: { error: `The process ${ending} before ${job.name} answered.` } };
}
