// Outlook's winmail.dat (MS-OXTNEF): a row of attributes that hold a message's text and its files.
import { decodeText } from '../charset.js';
import { decompressRtf } from './compressed-rtf.js';
import { type Property, readProperties } from './properties.js';

export interface PackedFile {
  readonly type: string;
  /** Null for the text of the message, which is in UTF-8. */
  readonly filename: string | null;
  readonly content: Buffer;
}

export interface Unpacked {
  readonly files: readonly PackedFile[];
  /** False if it is cut short or past the limit, so that there may have been more. */
  readonly isWhole: boolean;
}

const SIGNATURE = '789f3e22';
const HEADER_BYTES = 6;
/** A level, an id, a type and a length come before an attribute's data, and a checksum after it. */
const [LEAD_BYTES, CHECKSUM_BYTES] = [9, 2];

/** A file takes about seven, so this allows well over a thousand files. */
const MAX_ATTRIBUTES = 10_000;

const ATTRIBUTE = {
  body: 0x800c,
  fileData: 0x800f,
  fileTitle: 0x8010,
  fileStart: 0x9002,
  messageProperties: 0x9003,
  fileProperties: 0x9005,
  codePage: 0x9007,
} as const;

const PROPERTY = {
  body: 0x1000,
  rtf: 0x1009,
  html: 0x1013,
  displayName: 0x3001,
  fileData: 0x3701,
  longFilename: 0x3707,
  mimeType: 0x370e,
} as const;

type Attributes = Map<number, Buffer>;

export function isTnefData(bytes: Buffer): boolean {
  return bytes.toString('hex', 0, 4) === SIGNATURE;
}

/** Never throws: damage only makes the list shorter. */
export function unpackTnef(bytes: Buffer): Unpacked {
  if (!isTnefData(bytes)) return { files: [], isWhole: false };
  const message: Attributes = new Map();
  const attached: Attributes[] = [];
  let at = HEADER_BYTES;
  for (let count = 0; count < MAX_ATTRIBUTES && at + LEAD_BYTES <= bytes.length; count++) {
    const [isOfMessage, id] = [bytes[at] === 1, bytes.readUInt16LE(at + 1)];
    const end = at + LEAD_BYTES + bytes.readUInt32LE(at + 5);
    if (end > bytes.length) break;
    if (id === ATTRIBUTE.fileStart) attached.push(new Map());
    (isOfMessage ? message : attached.at(-1))?.set(id, bytes.subarray(at + LEAD_BYTES, end));
    at = end + CHECKSUM_BYTES;
  }
  const codePage = message.get(ATTRIBUTE.codePage);
  const charset = codePage && codePage.length >= 4 ? `cp${codePage.readUInt32LE()}` : null;
  return {
    files: [...bodyOf(message, charset), ...attached.flatMap((file) => fileOf(file, charset))],
    isWhole: at + LEAD_BYTES > bytes.length,
  };
}

function bodyOf(message: Attributes, charset: string | null): PackedFile[] {
  const properties = readProperties(message.get(ATTRIBUTE.messageProperties) ?? Buffer.alloc(0));
  const html = textOf(properties.get(PROPERTY.html), charset);
  const text = html || textOf(properties.get(PROPERTY.body) ?? narrow(message.get(ATTRIBUTE.body)), charset);
  if (text) return [{ type: html ? 'text/html' : 'text/plain', filename: null, content: Buffer.from(text) }];
  const content = decompressRtf(properties.get(PROPERTY.rtf)?.bytes ?? Buffer.alloc(0));
  return content ? [{ type: 'application/rtf', filename: 'message.rtf', content }] : [];
}

function fileOf(file: Attributes, charset: string | null): PackedFile[] {
  const properties = readProperties(file.get(ATTRIBUTE.fileProperties) ?? Buffer.alloc(0));
  const content = properties.get(PROPERTY.fileData)?.bytes ?? file.get(ATTRIBUTE.fileData);
  if (!content) return [];
  const filename =
    textOf(properties.get(PROPERTY.longFilename), charset) ||
    textOf(narrow(file.get(ATTRIBUTE.fileTitle)), charset) ||
    textOf(properties.get(PROPERTY.displayName), charset) ||
    'attachment';
  const declared = textOf(properties.get(PROPERTY.mimeType), charset).toLowerCase();
  const isUsable = /^(?!multipart)[\w.+-]+\/[\w.+-]+$/.test(declared);
  // An attached Outlook message is packed in the same way.
  const type = isTnefData(content) ? 'application/ms-tnef' : isUsable ? declared : 'application/octet-stream';
  return [{ type, filename, content }];
}

function narrow(bytes: Buffer | undefined): Property | undefined {
  return bytes && { isUnicode: false, bytes };
}

function textOf(property: Property | undefined, charset: string | null): string {
  if (!property) return '';
  const { isUnicode, bytes } = property;
  return (isUnicode ? bytes.toString('utf16le') : decodeText(bytes, charset)).replaceAll('\0', '');
}
