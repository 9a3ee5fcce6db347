import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** `ready` resolves at the program's first output. It is killed when the test ends. */
export function runPython(program: string, ...words: string[]) {
  const child = spawn('/usr/bin/python3', ['-c', program, ...words], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  onTestFinished(stop);
  return { child, exited, stop, ready: once(child.stdout, 'data') };
}
