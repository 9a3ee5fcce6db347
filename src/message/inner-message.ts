// Parts that are messages themselves: an enclosed one, or Outlook's winmail.dat.
import { collect } from '../system/collect.js';
import { MailError } from '../system/errors.js';
import type { MessageSource, MimePart } from './mime-part.js';
import { readDecoded } from './parts.js';
import { storedMessage } from './stored-message.js';
import { type PackedFile, unpackTnef } from './tnef/tnef.js';

/** TNEF is unpacked in memory. This is above what Exchange lets anyone send. */
const MAX_TNEF_BYTES = 256 * 1024 * 1024;

export function isTnef({ type, filename }: MimePart): boolean {
  if (type === 'application/ms-tnef' || type === 'application/vnd.ms-tnef') return true;
  return type === 'application/octet-stream' && filename?.toLowerCase() === 'winmail.dat';
}

export function enclosedMessage(source: MessageSource, part: MimePart): MessageSource {
  return storedMessage((signal) => readDecoded(source, part, signal));
}

/** The text and files of a TNEF part, as the parts of a message that has an empty header. */
export async function tnefMessage(
  source: MessageSource,
  part: MimePart,
  signal?: AbortSignal,
): Promise<MessageSource & { readonly isWhole: boolean }> {
  if (part.size > MAX_TNEF_BYTES) throw new MailError('limit', `Part ${part.section} is too large to unpack`);
  const { files, isWhole } = unpackTnef(await collect(readDecoded(source, part, signal)));
  const root: MimePart = {
    ...partFor({ type: 'multipart/mixed', filename: null, content: Buffer.alloc(0) }, 'TEXT'),
    children: files.map((file, index) => partFor(file, String(index + 1))),
  };
  return {
    isWhole,
    structure: () => Promise.resolve(root),
    async *read(section) {
      const file = files[Number(section) - 1];
      if (file) yield file.content;
    },
  };
}

function partFor({ type, filename, content }: PackedFile, section: string): MimePart {
  return {
    section,
    type,
    parameters: filename === null ? { charset: 'utf-8' } : {},
    encoding: 'binary',
    size: content.length,
    lines: null,
    disposition: filename === null ? null : 'attachment',
    filename,
    id: null,
    description: null,
    language: [],
    location: null,
    md5: null,
    children: [],
  };
}
