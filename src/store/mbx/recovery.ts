import { createHash } from 'node:crypto';
import { claimMbxAlone } from '../../system/locks/mbx-lock.js';
import { Slices } from '../../system/slices.js';
import { type ByteSource, bytesOf } from '../journal/file-bytes.js';
import { statsOf } from '../journal/folder-file.js';
import type { Recovery } from '../journal/recover.js';
import { rewriteFile } from '../journal/rewrite.js';
import { HEADER_BYTES } from './folder-header.js';
import { RecordTable } from './record-table.js';
import { EXPUNGED_BIT, formatState } from './record.js';
import { scanRecords } from './scan.js';

export const mbxRecovery: Recovery = {
  mayFinish: (file, { movedFrom, oldSize }) => movedFrom === oldSize || claimMbxAlone(file.handle.fd),

  async rescue(file, old, start, end) {
    const size = Number(statsOf(file).size);
    const present = new Set((await digestsOf(bytesOf(file.handle.fd), HEADER_BYTES, size)).digests);
    const { records, digests } = await digestsOf(old, start, end);
    const missing = digests.flatMap((digest, index) => {
      const state = records.state(index);
      if (present.has(digest) || state.flagBits & EXPUNGED_BIT) return [];
      const extent = records.extent(index);
      const record = old(extent.start, extent.end);
      // At the end of the folder it needs a new UID, which the next program to scan gives it.
      const unnumbered = formatState({ ...state, uid: 0 });
      unnumbered.copy(record, extent.contentStart - extent.start - unnumbered.length);
      return [record];
    });
    const addition = { messageStart: size, offset: size, length: 0, bytes: Buffer.concat(missing) };
    if (missing.length > 0) await rewriteFile(file, { size, edits: [addition] });
    return records.count > 0;
  },
};

async function digestsOf(
  source: ByteSource,
  start: number,
  end: number,
): Promise<{ records: RecordTable; digests: string[] }> {
  const records = new RecordTable();
  await scanRecords(source, records, start, end);
  const digests: string[] = [];
  const slices = new Slices(undefined);
  for (let index = 0; index < records.count; index++) {
    const extent = records.extent(index);
    digests.push(createHash('sha256').update(source(extent.contentStart, extent.end)).digest('base64'));
    if (slices.due) await slices.pause();
  }
  return { records, digests };
}
