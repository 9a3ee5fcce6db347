// How addresses and attachments are written in the composer's header, and read back from it.
import type { DraftAttachment } from '../../services/compose/draft.js';
import { shortSize } from '../../services/views/summary-fields.js';
import { oneLine } from '../../text/safe-text.js';
import { textWidth } from '../../text/width.js';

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

export function attachmentLines(attachments: readonly DraftAttachment[]): string {
  return attachments.map(attachmentLine).join('\n');
}

/** A numbered line stands for an attachment that is there already; anything else typed names files to add. */
export function readAttachmentLines(
  text: string,
  attachments: readonly DraftAttachment[],
): (DraftAttachment | string)[] {
  return text.split('\n').flatMap((line) => {
    const index = Number(/^\s*(\d+)\. /.exec(line)?.[1]) - 1;
    const known = attachments[index];
    if (!known) return fileNames(line);
    const written = attachmentLine(known, index);
    return [known, ...(line.startsWith(written) ? fileNames(line.slice(written.length)) : [])];
  });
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
