import { type CommandResult, runCommand } from '../../system/child-process.js';
import { runInTerminal } from '../../system/terminal-child.js';
import type { Environment } from '../../system/user-directories.js';
import { decodeTextFile } from '../../text/decode-file.js';
import type { TextForm } from './message-text.js';

/** More than anyone pages through, and little enough to lay out without a long wait. */
const MOST_OUTPUT_BYTES = 4 * 1024 * 1024;

/** Through `cat`, because Node hands a child a socket, which cannot be opened as /dev/stdin. */
const THROUGH_A_PIPE = 'cat 2>/dev/null | "$0" -c "$1" 2>&1';

export interface PipeOptions extends TextForm {
  /** The output is shown in the pager, rather than the command having the terminal. */
  readonly isCaptured: boolean;
  /** The command is run afresh for each message. */
  readonly isOneEach: boolean;
}

type Exit = Pick<CommandResult, 'status' | 'signal'>;

export interface PipeOutcome {
  /** What it wrote, errors included. Not yet safe for a terminal. */
  readonly output: string;
  /** Such as `ended with status 1`, or null if all went well. */
  readonly failure: string | null;
}

/** Runs the user's command once for each input. Mail reaches it through its standard input alone. */
export async function pipeCaptured(
  environment: Environment,
  command: string,
  inputs: AsyncIterable<AsyncIterable<Buffer>> | Iterable<AsyncIterable<Buffer>>,
  signal?: AbortSignal,
): Promise<PipeOutcome> {
  const outputs: Buffer[] = [];
  let room = MOST_OUTPUT_BYTES;
  let failure: string | null = null;
  for await (const input of inputs) {
    const options = { input, environment, isDetached: true, mostOutput: room, signal };
    const result = await runCommand(inUserShell(environment, command), options);
    outputs.push(result.stdout);
    room -= result.stdout.length;
    failure ??= failureOf(result);
  }
  const note = room < 0 ? '\n[The rest of the output is too long to show.]\n' : '';
  return { output: decodeTextFile(Buffer.concat(outputs)) + note, failure };
}

/** As `pipeCaptured`, on a terminal that the caller has let go of. A command ended by ^C stops the rest. */
export async function pipeInTerminal(
  environment: Environment,
  command: string,
  inputs: readonly AsyncIterable<Buffer>[],
): Promise<PipeOutcome> {
  let failure: string | null = null;
  for (const [index, input] of inputs.entries()) {
    const pause = index === inputs.length - 1;
    const exit = await runInTerminal(inUserShell(environment, command), { input, environment, pause });
    failure ??= failureOf(exit);
    if (exit.signal) break;
  }
  return { output: '', failure };
}

function inUserShell(environment: Environment, command: string): string[] {
  return ['/bin/sh', '-c', THROUGH_A_PIPE, environment.SHELL || '/bin/sh', command];
}

function failureOf({ status, signal }: Exit): string | null {
  if (signal) return `was ended by ${signal}`;
  return status === 0 ? null : `ended with status ${status}`;
}
