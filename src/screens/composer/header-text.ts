// How addresses and attachments are written in the composer's header, and read back from it.
import type { DraftAttachment } from '../../services/compose/draft.js';
import { shortSize } from '../../services/views/summary-fields.js';
import { oneLine } from '../../text/safe-text.js';
import { textWidth } from '../../text/width.js';

/** In quotes at the end of an attachment's line, where it can be typed or changed. */
const COMMENT = / "(.*)"\s*$/;

/** As many to a line as fit. */
export function packedList(items: readonly string[], width: number): string {
  const lines: string[] = [];
  for (const item of items) {
    const joined = `${lines.at(-1)}, ${item}`;
    if (lines.length > 0 && textWidth(joined) < width - 1) lines[lines.length - 1] = joined;
    else lines.push(item);
  }
  return lines.join(',\n');
}

/** The text of Attchmnt: a numbered line for each attachment, and whatever names have been typed beside them. */
export class AttachmentField {
  private listed: readonly DraftAttachment[] = [];
  /** Every line ever written, so that one which is cut and put back, or comes back by undo, is known again. */
  private readonly written = new Map<string, DraftAttachment>();

  write(attachments: readonly DraftAttachment[]): string {
    this.listed = attachments;
    for (const [index, attachment] of attachments.entries())
      this.written.set(attachmentLine(attachment, index), attachment);
    return attachments.map(attachmentLine).join('\n');
  }

  /** A string is the name of a file to add. */
  read(text: string): (DraftAttachment | string)[] {
    return text.split('\n').flatMap((line) => this.readLine(line));
  }

  private readLine(line: string): (DraftAttachment | string)[] {
    if (line === '') return [];
    const [start = ''] = [...this.written.keys()]
      .filter((each) => line.startsWith(each))
      .sort((one, other) => other.length - one.length);
    const known = this.written.get(start) ?? this.listed[Number(/^\s*(\d+)\. /.exec(line)?.[1]) - 1];
    if (!known) return fileNames(line);
    const rest = line.slice(start.length);
    const comment = COMMENT.exec(rest)?.[1];
    if (comment !== undefined) return [{ ...known, description: comment }];
    return [known, ...(start === '' ? [] : this.readLine(rest))];
  }
}

function attachmentLine({ label, size, description }: DraftAttachment, index: number): string {
  return oneLine(`${index + 1}. ${label} ${shortSize(size)}${description ? ` "${description}"` : ''}`);
}

function fileNames(text: string): string[] {
  return text
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
}
