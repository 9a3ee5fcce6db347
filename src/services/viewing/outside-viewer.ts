import { MailError } from '../../system/errors.js';
import { runInBackground } from '../../system/mailcap/background.js';
import type { ShellLine } from '../../system/mailcap/shell-line.js';
import { runInTerminal } from '../../system/terminal-child.js';

/** A launcher ends at once, and the program that it started may take this long to open the file. */
const LAUNCH_MS = 60_000;

/** What a shell gives for a command that is not there. */
const NOT_FOUND_STATUS = 127;

/** A program, ready to show a link or a part. */
export interface OutsideViewer {
  /** The command as the user wrote it. */
  readonly name: string;
  readonly line: ShellLine;
  readonly needsTerminal: boolean;
  readonly cleanUp?: () => void;
}

/** Resolves when the program ends. If it needs the terminal, the caller must have let go of that. */
export async function runViewer({ name, line, needsTerminal, cleanUp }: OutsideViewer): Promise<void> {
  let status: number | null = null;
  try {
    if (needsTerminal) ({ status } = await runInTerminal(line.command, { environment: line.environment }));
    else status = await runInBackground(line);
  } finally {
    if (cleanUp && !needsTerminal && status === 0) setTimeout(cleanUp, LAUNCH_MS).unref();
    else cleanUp?.();
  }
  if (status === null || status === 0) return;
  throw new MailError(
    'io',
    `"${name}" failed: ${status === NOT_FOUND_STATUS ? 'no such program' : `status ${status}`}`,
  );
}
