import { type Address, addressProblem } from '../message/address.js';
import { runCommand } from '../system/child-process.js';
import { MailError } from '../system/errors.js';
import { type Piece, shellLine } from '../system/mailcap/shell-line.js';
import type { Environment } from '../system/user-directories.js';
import { decodeTextFile } from '../text/decode-file.js';
import { oneLine } from '../text/safe-text.js';

/** Tens of thousands of answers: more than anyone picks from, and a bound on a command that never stops. */
const MOST_OUTPUT_BYTES = 4 * 1024 * 1024;

export interface DirectoryAnswer extends Address {
  readonly comment: string;
}

/**
 * Asks an outside directory as mutt's `query_command` does. The text takes the place of `%s`, or else comes last.
 * The command prints a line of its own, then `address TAB name TAB comment` for each answer.
 */
export async function queryDirectory(
  template: string,
  text: string,
  environment: Environment,
  signal: AbortSignal | undefined,
): Promise<DirectoryAnswer[]> {
  const parts = (template.includes('%s') ? template : `${template} %s`).split('%s');
  // Without leading dashes, which would make it an option.
  const value = text.replace(/\p{Cc}+/gu, ' ').replace(/^[\s-]+|\s+$/g, '');
  if (value === '') return [];
  const pieces = parts.flatMap((part, index): Piece[] => (index === 0 ? [part] : [{ value }, part]));
  const line = shellLine(pieces, environment);
  const result = await runCommand(line.command, {
    environment: line.environment,
    isDetached: true,
    mostOutput: MOST_OUTPUT_BYTES,
    signal,
  });
  const answers = decodeTextFile(result.stdout).split('\n').flatMap(readAnswer);
  const complaint = result.stderr.trim().split(/\r?\n/).at(-1);
  // These commands end with 1 to say that they found nobody.
  if (answers.length > 0 || result.status === 0 || (result.status === 1 && !complaint)) return answers;
  const ending = result.signal ? `ended by ${result.signal}` : `exit status ${result.status}`;
  throw new MailError('refused', `address-query-command failed (${ending})${complaint && `: ${complaint}`}`);
}

/** The first line is told apart by its look, since some commands leave it out. */
function readAnswer(line: string): DirectoryAnswer[] {
  const [address = '', name = '', comment = ''] = line.split('\t').map(oneLine);
  const isAddress = /^\S+@\S+$/.test(address) && addressProblem(address) === null;
  return isAddress ? [{ address, name, comment }] : [];
}
