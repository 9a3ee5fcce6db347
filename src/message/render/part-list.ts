import { oneLine, safeText } from '../../text/safe-text.js';
import type { MessageSource, MimePart } from '../mime-part.js';

export interface ListedPart {
  readonly part: MimePart;
  /** Where `part` is read from: the message itself, unless it had to be unpacked from another part. */
  readonly source: MessageSource;
  /** As the user sees it. It is the part's section, unless it was unpacked. */
  readonly number: string;
  /** That of an enclosed message, or empty. */
  readonly subject: string;
  readonly shown: boolean;
  /** Neither body text nor an alternative of it. */
  readonly attachment: boolean;
  /** The parts of an enclosed message, or of a winmail.dat. */
  readonly contents: readonly ListedPart[];
}

/** Each part, followed by those inside it. */
export function withContents(parts: readonly ListedPart[]): ListedPart[] {
  return parts.flatMap((listed) => [listed, ...withContents(listed.contents)]);
}

/** Base64 writes 57 bytes as a line of 76 digits and a CRLF. */
const BASE64_YIELD = 57 / 78;

/** Pine's Parts/Attachments block; empty when the message is one piece of text. */
export function partListLines(parts: readonly ListedPart[], deleted: readonly string[] = []): string[] {
  if (parts.length <= 1 && !parts.some(({ attachment }) => attachment)) return [];
  const rows = withContents(parts).map((listed) => ({ ...listed, size: measure(listed.part) }));
  const sectionWidth = rows.reduce((width, { number }) => Math.max(width, number.length), 0);
  const amountWidth = rows.reduce((width, { size }) => Math.max(width, size.amount.length), 4);
  const lines = rows.map((row) => {
    const { number, shown, size } = row;
    const state = `${number.padEnd(sectionWidth)} ${shown ? 'Shown' : '     '}`;
    return ` ${deleted.includes(number) ? 'D' : ' '} ${state} ${size.amount.padStart(amountWidth)} ${size.unit.padEnd(5)}  ${describePart(withSubject(row))}`;
  });
  return ['Parts/Attachments:', ...lines, '-'.repeat(40)];
}

/** Such as `Text`, `Image (png)` or `Application, "Q4 figures" (q4.pdf)`. Safe for a terminal. */
export function describePart(part: MimePart): string {
  const [kind, subtype] = typeWords(part);
  const saysEnough =
    (part.description ?? part.filename) !== null || subtype === 'plain' || subtype === 'rfc822';
  return titled(saysEnough ? kind : `${kind} (${subtype})`, part);
}

/** As the attachment index has it: `Text/PLAIN`, or `Message/RFC822, "Its subject"`. */
export function describeInFull(listed: ListedPart): string {
  const [kind, subtype] = typeWords(listed.part);
  return titled(`${kind}/${subtype.toUpperCase()}`, withSubject(listed));
}

function withSubject({ part, subject }: ListedPart): MimePart {
  return subject === '' ? part : { ...part, description: subject };
}

function typeWords({ type }: MimePart): [kind: string, subtype: string] {
  const [major = '', subtype = ''] = type.split('/');
  return [major.charAt(0).toUpperCase() + major.slice(1), subtype];
}

function titled(kind: string, { description, filename }: MimePart): string {
  const title = description ?? filename;
  if (title === null) return safeText(kind);
  return safeText(
    oneLine(`${kind}, "${title}"${filename === null || filename === title ? '' : ` (${filename})`}`),
  );
}

/** Such as `2 lines` or `14 KB`. For an encoded part it is an estimate of the content. */
export function describeSize(part: MimePart): string {
  const { amount, unit } = measure(part);
  return `${amount} ${unit}`;
}

function measure({ type, encoding, lines, size }: MimePart): { amount: string; unit: string } {
  const counted = (count: number, unit: string): { amount: string; unit: string } => ({
    amount: String(count),
    unit: count === 1 ? unit : `${unit}s`,
  });
  if (type.startsWith('text/') && lines !== null && encoding !== 'base64') {
    return counted(Math.max(lines, Math.sign(size)), 'line');
  }
  const bytes = encoding === 'base64' ? Math.round(size * BASE64_YIELD) : size;
  if (bytes < 1000) return counted(bytes, 'byte');
  const [amount, unit] = bytes < 999_500 ? [bytes / 1000, 'KB'] : [bytes / 1_000_000, 'MB'];
  return { amount: amount.toFixed(amount < 9.95 ? 1 : 0), unit };
}
