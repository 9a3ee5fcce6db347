import { LayoutScanner } from '../../message/layout-scanner.js';
import { numberParts } from '../../message/message-layout.js';
import type { MimePart } from '../../message/mime-part.js';
import { findPart } from '../../message/parts.js';
import { describePart, describeSize } from '../../message/render/part-list.js';
import { MailError } from '../../system/errors.js';
import { clip } from '../../text/width.js';

/** Keeps the note's line within what mail allows, however long the name that the sender chose. */
const WIDEST_DESCRIPTION = 200;

/** Puts a note in place of each of these parts, so the others keep their numbers. No other byte changes. */
export function dropParts(message: Buffer, sections: ReadonlySet<string>): Buffer {
  const scanner = new LayoutScanner();
  scanner.write(message);
  const layout = numberParts(scanner.end());
  const cuts = [...sections].map((section) => {
    const part = findPart(layout.root, section);
    const [header, body] = [layout.sections.get(`${section}.MIME`), layout.sections.get(section)];
    if (part && header && body) return { part, start: header[0], bodyStart: body[0], end: body[1] };
    throw new MailError('unsupported', `Part ${section} cannot be left out by itself: undelete it to save`);
  });

  const lineEnd = message.includes('\r\n') && message.indexOf('\r\n') < message.indexOf('\n') ? '\r\n' : '\n';
  const pieces: Buffer[] = [];
  let done = 0;
  for (const { part, start, bodyStart, end } of cuts.sort((one, other) => one.start - other.start)) {
    // It was inside a part that has gone.
    if (start < done) continue;
    const kept = otherFields(message.subarray(start, bodyStart), lineEnd);
    pieces.push(message.subarray(done, start), kept, Buffer.from(noteLines(part).join(lineEnd)));
    done = end;
  }
  return Buffer.concat([...pieces, message.subarray(done)]);
}

/** A message that is not multipart shares its header with its one part. */
function otherFields(header: Buffer, lineEnd: string): Buffer {
  const fields = header
    .toString('latin1')
    .split(/(?<=\n)(?![ \t])/)
    .filter((field) => !/^(?:content-|\r?\n|$)/i.test(field));
  return Buffer.from(
    fields.map((field) => (field.endsWith('\n') ? field : field + lineEnd)).join(''),
    'latin1',
  );
}

function noteLines(part: MimePart): string[] {
  return [
    'Content-Type: text/plain; charset=utf-8',
    'Content-Transfer-Encoding: 8bit',
    'Content-Description: Deleted attachment',
    '',
    'This attachment was deleted when the message was saved:',
    `  ${clip(describePart(part), WIDEST_DESCRIPTION)}, ${describeSize(part)}`,
    '',
  ];
}
