import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Job, Report } from './protocol.ts';

/** Runs one invocation. Whatever the function prints goes to stderr. */
export async function runInFreshProcess(job: Job): Promise<Report> {
  const child = fork(new URL('./runner.js', import.meta.url), {
    cwd: job.folder,
    execArgv: [],
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  let report: Report | undefined;
  child.on('message', (message) => {
    report = message as Report;
  });
  child.send(job);
  const [code, signal] = await once(child, 'close');
  const ending = signal ? `was killed by ${signal}` : `exited with code ${code}`;
  return report ?? { outcome: { error: `The process ${ending} before ${job.name} answered.` } };
}
