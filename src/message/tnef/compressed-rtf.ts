// The compressed form of an Outlook message's rich text (MS-OXRTFCP).

const HEADER_BYTES = 16;
const WINDOW_BYTES = 4096;
const SHORTEST_RUN = 2;

/** The format fixes what the window holds at the start. */
const PRESET =
  '{\\rtf1\\ansi\\mac\\deff0\\deftab720{\\fonttbl;}{\\f0\\fnil \\froman \\fswiss \\fmodern \\fscript ' +
  '\\fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\\colortbl\\red0\\green0\\blue0\r\n\\par ' +
  '\\pard\\plain\\f0\\fs20\\b\\i\\u\\tab\\tx';

/** Far above any letter, and unpacked in well under a second. */
const MAX_RTF_BYTES = 16 * 1024 * 1024;

/** Null if it is in no known form, or claims to be past the limit. */
export function decompressRtf(packed: Buffer): Buffer | null {
  const form = packed.toString('latin1', 8, 12);
  if (form === 'MELA') return packed.subarray(HEADER_BYTES);
  if (form !== 'LZFu' || packed.readUInt32LE(4) > MAX_RTF_BYTES) return null;

  const output = Buffer.alloc(PRESET.length + packed.readUInt32LE(4));
  let length = output.write(PRESET, 'latin1');
  let at = HEADER_BYTES;
  // A control byte says, bit by bit, which of the next eight items are runs to copy. The 1 marks its end.
  let control = 1;
  for (; at < packed.length && length < output.length; control >>= 1) {
    if (control === 1) control = 0x100 | (packed[at++] ?? 0);
    if ((control & 1) === 0) {
      output[length++] = packed[at++] ?? 0;
      continue;
    }
    const reference = ((packed[at++] ?? 0) << 8) | (packed[at++] ?? 0);
    const distance = (length - (reference >> 4)) & (WINDOW_BYTES - 1);
    if (distance === 0) break;
    const end = Math.min(output.length, length + (reference & 0xf) + SHORTEST_RUN);
    for (; length < end; length++) output[length] = output[length - distance] ?? 0;
  }
  return output.subarray(PRESET.length, length);
}
