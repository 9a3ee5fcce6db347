import type { Environment } from '../user-directories.js';

/** Text that the user wrote for the shell, or a value from a message to put in it. */
export type Piece = string | { readonly value: string };

export interface ShellLine {
  readonly command: string;
  readonly environment: Environment;
}

/**
 * Joins the pieces so that the shell never parses a value: each travels in a variable, and the line only names
 * it, in the form that suits whatever quotes are open there.
 */
export function shellLine(pieces: readonly Piece[], base: Environment): ShellLine {
  const environment = { ...base };
  let command = '';
  for (const [index, piece] of pieces.entries()) {
    if (typeof piece === 'string') {
      command += piece;
      continue;
    }
    const name = `PINYON_VALUE_${index}`;
    environment[name] = piece.value;
    const [quote, reference] = [openQuote(command), `\${${name}}`];
    command += quote === '"' ? reference : `${quote}"${reference}"${quote}`;
  }
  return { command, environment };
}

function openQuote(command: string): string {
  return /['"]/.exec(command.replace(/\\.|'[^']*'|"(?:[^"\\]|\\.)*"|(['"]).*/gs, '$1'))?.[0] ?? '';
}
