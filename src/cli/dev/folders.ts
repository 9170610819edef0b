import { existsSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';

/** Each build has a folder of its own, since the last one's process still loads chunks while it finishes its requests. */
export function buildFolders(root: string): { next(): string } {
  const parent = path.join(root, '.thaw');
  let count = 0;

  function sweep(isOver: (pid: number) => boolean): void {
    for (const name of existsSync(parent) ? readdirSync(parent) : []) {
      const [, pid] = /^dev-(\d+)-\d+$/.exec(name) ?? [];
      if (pid && isOver(+pid)) rmSync(path.join(parent, name), { recursive: true, force: true });
    }
  }

  sweep((pid) => !isRunning(pid));
  process.once('exit', () => sweep((pid) => pid === process.pid));
  return { next: () => path.join(parent, `dev-${process.pid}-${++count}`) };
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
