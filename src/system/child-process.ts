import { spawn } from 'node:child_process';
import { cancelled, explain } from './errors.js';

/** How long output is awaited after a command ends: a daemon that it started may hold its pipes for ever. */
const LAST_OUTPUT_MS = 250;

export interface CommandOptions {
  readonly input?: Buffer;
  /** The whole environment of the command. Ours, if not given. */
  readonly environment?: NodeJS.ProcessEnv;
  readonly signal?: AbortSignal;
}

export interface CommandResult {
  /** Null when a signal ended it. */
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: Buffer;
  readonly stderr: string;
}

/**
 * Runs a line for the shell, or a program with its arguments and no shell. Fails only when it cannot be
 * started or is cancelled: what an exit status means is for the caller to say.
 */
export function runCommand(
  command: string | readonly string[],
  { input, environment, signal }: CommandOptions = {},
): Promise<CommandResult> {
  if (signal?.aborted) return Promise.reject(cancelled());
  const [program = '', ...words] = typeof command === 'string' ? [command] : command;
  return new Promise<CommandResult>((resolve, reject) => {
    const child = spawn(program, words, { shell: typeof command === 'string', env: environment });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    let lastOutput: NodeJS.Timeout | undefined;
    const closePipes = (): void => {
      for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe.destroy();
    };
    const cancel = (): void => {
      child.kill();
      closePipes();
      reject(cancelled());
    };
    signal?.addEventListener('abort', cancel, { once: true });
    child.on('error', reject);
    // One more turn of the event loop, so that a busy spell cannot cost output that is waiting to be read.
    child.on('exit', () => (lastOutput = setTimeout(() => setImmediate(closePipes), LAST_OUTPUT_MS)));
    child.on('close', (status, endedBy) => {
      clearTimeout(lastOutput);
      signal?.removeEventListener('abort', cancel);
      resolve({
        status,
        signal: endedBy,
        stdout: Buffer.concat(stdout),
        stderr: Buffer.concat(stderr).toString(),
      });
    });
    child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
    // A command may end without reading its input; its status tells whether that was a failure.
    child.stdin.on('error', () => {});
    child.stdin.end(input);
  }).catch((error: unknown) => {
    throw explain(error, `Cannot run ${program}`);
  });
}
