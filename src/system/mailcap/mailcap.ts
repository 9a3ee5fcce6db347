// Mailcap files (RFC 1524): which program shows which type of content.
import type { Piece } from './shell-line.js';

export interface MailcapEntry {
  /** Lower case; either half may be a star. */
  readonly type: string;
  readonly command: string;
  /** A command that must succeed for the entry to count. */
  readonly test?: string;
  /** The name that the program wants the file to have, as `%s.pdf`. */
  readonly nameTemplate?: string;
  readonly output: 'terminal' | 'pager' | 'window';
}

export interface Content {
  readonly type: string;
  readonly parameters: Readonly<Record<string, string>>;
}

const ESCAPE_OR_CODE = /(\\.|%[st%]|%\{[^}]*\})/s;

/** A line that is no entry is passed over, as it is by other programs that share the file. */
export function parseMailcap(lines: readonly string[]): MailcapEntry[] {
  return lines.flatMap((line) => {
    const fields = Array.from(`${line};`.matchAll(/((?:\\.|[^;\\])*);/gs), ([, field = '']) => field.trim());
    const [type, command, ...rest] = fields;
    // `false` is the custom for an entry that only prints or edits.
    if (!type || !command || command === 'false') return [];
    const named = new Map(
      rest.map((field) => {
        const [name = '', ...value] = field.split('=');
        return [name.trim().toLowerCase(), value.join('=').trim()];
      }),
    );
    return {
      type: type.toLowerCase() + (type.includes('/') ? '' : '/*'),
      command,
      test: named.get('test'),
      nameTemplate: named.get('nametemplate'),
      output: named.has('copiousoutput') ? 'pager' : named.has('needsterminal') ? 'terminal' : 'window',
    };
  });
}

export function handles(entry: MailcapEntry, type: string): boolean {
  return [type, type.replace(/\/.*/s, '/*'), '*/*'].includes(entry.type);
}

export function namesFile(command: string): boolean {
  return command.split(ESCAPE_OR_CODE).includes('%s');
}

/** Fills in `%s`, `%t` and `%{parameter}`. */
export function commandPieces(command: string, path: string, { type, parameters }: Content): Piece[] {
  return command.split(ESCAPE_OR_CODE).map((piece, index) => {
    if (index % 2 === 0) return piece;
    if (piece === '%s') return { value: path };
    if (piece === '%t') return harmless(type);
    if (!piece.startsWith('%{')) return piece.slice(1);
    const name = piece.slice(2, -1).toLowerCase();
    return harmless(Object.hasOwn(parameters, name) ? (parameters[name] ?? '') : '');
  });
}

/** The program may take the value for an option or a path, or hand it to a shell of its own. */
function harmless(text: string): Piece {
  return { value: text.replace(/^[-+./]|\.(?=\.)|[^\w.+/-]/g, '_') };
}
