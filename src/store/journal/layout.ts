// Turns a list of edits into a description of the file before and after them.

/** Replaces `length` bytes at `offset`. A list of edits is in order and does not overlap. */
export interface Edit {
  /** Where the message that it changes starts, so that a journal holds whole messages. */
  readonly messageStart: number;
  readonly offset: number;
  readonly length: number;
  readonly bytes: Buffer;
}

/** A run of the file's bytes, and where they are in the journal's data. */
export type Span = readonly [fileOffset: number, dataOffset: number, length: number];

export interface Layout {
  readonly oldSize: number;
  readonly newSize: number;
  /** Where the first message that changes length starts; `oldSize` if none does. */
  readonly movedFrom: number;
  readonly before: readonly Span[];
  readonly after: readonly Span[];
}

/** Copying this many unchanged bytes is cheaper than one more write. */
const JOIN_WITHIN_BYTES = 16 * 1024;

/** The journal's data is the `before` spans in order, then the bytes of each edit. */
export function layOut(oldSize: number, edits: readonly Edit[]): Layout {
  const firstMove = edits.find((edit) => edit.length !== edit.bytes.length);
  const movedFrom = firstMove?.messageStart ?? oldSize;
  const regions: { start: number; end: number; edits: Edit[] }[] = [];
  for (const edit of edits) {
    const end = edit.messageStart >= movedFrom ? oldSize : edit.offset + edit.length;
    const last = regions.at(-1);
    if (last && edit.messageStart <= last.end + JOIN_WITHIN_BYTES) {
      last.end = end;
      last.edits.push(edit);
    } else regions.push({ start: edit.messageStart, end, edits: [edit] });
  }

  const before: Span[] = [];
  const after: Span[] = [];
  let regionData = 0;
  let editData = regions.reduce((sum, { start, end }) => sum + end - start, 0);
  let shift = 0;
  for (const { start, end, edits: inRegion } of regions) {
    before.push([start, regionData, end - start]);
    let kept = start;
    for (const { offset, length, bytes } of inRegion) {
      after.push([kept + shift, regionData + kept - start, offset - kept]);
      after.push([offset + shift, editData, bytes.length]);
      editData += bytes.length;
      shift += bytes.length - length;
      kept = offset + length;
    }
    after.push([kept + shift, regionData + kept - start, end - kept]);
    regionData += end - start;
  }
  const newSize = oldSize + shift;
  return { oldSize, newSize, movedFrom, before, after: after.filter(([, , length]) => length > 0) };
}
