import type { Settings } from '../../config/settings.js';
import { MailError } from '../../system/errors.js';
import { runInTerminal } from '../../system/terminal-child.js';
import type { Environment } from '../../system/user-directories.js';
import { oneLine, safeText } from '../../text/safe-text.js';
import { wrapLine } from '../../text/wrap.js';
import { pipeCaptured } from './piping.js';

export const PAGE_COLUMNS = 80;
export const FORM_FEED = '\f';

/** ECMA-48 media copy. The trap sees that ^C cannot leave the terminal sending everything to its printer. */
const THROUGH_THE_TERMINAL = String.raw`trap : INT; printf '\033[5i'; cat; printf '\033[4i'`;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', f: '\f', e: '\x1b' };

export interface Printer {
  readonly name: string;
  /** Null for a printer that is attached to the terminal. */
  readonly command: string | null;
  /** Control codes for the printer, sent before and after the text. */
  readonly opening: Buffer;
  readonly closing: Buffer;
}

/** The first is the default. */
export function configuredPrinters(settings: Settings): [Printer, ...Printer[]] {
  const entries = new Set([settings.text('printer'), ...settings.list('personal-print-command')]);
  const [first = 'lpr', ...rest] = [...entries].filter(Boolean);
  return [parsePrinter(first), ...rest.map(parsePrinter)];
}

/** Pine's `name [opening,closing] command`, a command alone, or `attached-to-ansi`. */
export function parsePrinter(entry: string): Printer {
  const attached = /^attached-to-ansi(-no-formfeed)?$/i.exec(entry);
  if (attached)
    return { name: entry, command: null, opening: codes(''), closing: codes(attached[1] ? '' : FORM_FEED) };
  const [, name, opening = '', closing = '', command = entry] =
    /^([^[]*)\[(?! )([^\],]*)(?:,([^\]]*))?\]\s+(.+)$/.exec(entry) ?? [];
  return { name: name?.trim() || command, command, opening: codes(opening), closing: codes(closing) };
}

function codes(written: string): Buffer {
  const text = written.replace(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(.))/g,
    (_escape, octal?: string, hex?: string, letter?: string) =>
      letter === undefined
        ? String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex ?? '', 16))
        : (ESCAPES[letter] ?? letter),
  );
  return Buffer.from(text, 'latin1');
}

/** Gives what the command said, such as the number of the job. Each piece of text is whole lines of UTF-8. */
export async function printByCommand(
  environment: Environment,
  printer: Printer,
  command: string,
  text: AsyncIterable<Buffer>,
  signal?: AbortSignal,
): Promise<string> {
  const { output, failure } = await pipeCaptured(environment, command, [printJob(printer, text)], signal);
  const said = oneLine(output);
  if (failure === null) return said;
  throw new MailError('refused', `Not printed: ${said || `"${printer.name}" ${failure}`}`);
}

/** The caller must have let go of the terminal. */
export async function printAttached(
  environment: Environment,
  printer: Printer,
  text: AsyncIterable<Buffer>,
): Promise<void> {
  await runInTerminal(THROUGH_THE_TERMINAL, { input: printJob(printer, text), environment });
}

/** A printer obeys control codes as a terminal does, and loses what is past its margin. */
async function* printJob({ opening, closing }: Printer, text: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const laidOut = (page: string): string =>
    safeText(page)
      .split('\n')
      .flatMap((line) => wrapLine(line, PAGE_COLUMNS))
      .join('\n');
  yield opening;
  for await (const piece of text)
    yield Buffer.from(piece.toString().split(FORM_FEED).map(laidOut).join(FORM_FEED));
  yield closing;
}
