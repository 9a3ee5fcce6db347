// What the user wrote, as against what they quoted or forwarded.
import { isSignatureSeparator } from '../../editor/line-breaking.js';

const FORWARDED = /^-{3,} ?(?:Forwarded|Original) message ?-{3,}\s*$/i;
const ATTRIBUTION = /\bwrote:\s*$/;

/** The numbers of the lines that are not quotation, its lead-in, signature or forwarded text. */
export function ownLines(lines: readonly string[], replyIndent: string): number[] {
  const quoteMark = replyIndent.trim() === '' ? '>' : replyIndent.trimEnd();
  const isQuoted = (line: string = ''): boolean =>
    line.trimStart().startsWith('>') || line.startsWith(quoteMark);
  const own: number[] = [];
  let isSignature = false;
  for (const [index, line] of lines.entries()) {
    if (FORWARDED.test(line)) break;
    // A signature may stand above the quotation, with answers further down.
    if (isQuoted(line)) isSignature = false;
    else if (isSignatureSeparator(line)) isSignature = true;
    else if (!isSignature && !(ATTRIBUTION.test(line) && isQuoted(lines[index + 1] || lines[index + 2])))
      own.push(index);
  }
  return own;
}

/** Whether this run of characters between spaces is an address, a link or a path. */
export function isMachineText(token: string): boolean {
  return /@|:\/\/|^\W*(?:www\.|mailto:)|^[("'<]?[~.]*\/\w|\w\.\p{Ll}{2}/u.test(token);
}
