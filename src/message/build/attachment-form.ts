import { isUtf8 } from 'node:buffer';
import { extname } from 'node:path';
import { oneLine } from '../../text/safe-text.js';
import { toCrlf } from '../line-ends.js';
import { MAX_LINE_BYTES, mimeFunctions } from './composer.js';
import type { Attachment } from './outgoing.js';

const BYTES = 'application/octet-stream';
/** Type and subtype, at the lengths that RFC 6838 section 4.2 allows. */
const MEDIA_TYPE = /^[\w!#$&^.+-]{1,127}\/[\w!#$&^.+-]{1,127}$/;
const PARAMETER_NAME = /^[\w.-]{1,40}$/;
/** Enough of a file to tell text from other data. */
const SNIFFED_BYTES = 8192;
const NOT_IN_TEXT = /[\0-\x07\x0e-\x1a\x1c-\x1f]/;

export interface AttachmentForm {
  /** With its parameters. */
  readonly type: string;
  readonly encoding: '7bit' | '8bit' | 'base64';
  readonly content: Buffer;
}

/** How an attachment travels. Base64 is the one encoding that no mail system alters, so text gets it too. */
export function attachmentForm(attachment: Attachment): AttachmentForm {
  const { content } = attachment;
  const { parseHeaderValue, buildHeaderValue } = mimeFunctions();
  const parsed = parseHeaderValue(oneLine(attachment.type ?? ''));
  const type = MEDIA_TYPE.test(parsed.value) ? parsed.value.toLowerCase() : guessType(attachment);
  if (type.startsWith('message/')) return enclosedForm(type, content);
  if (type === 'multipart/digest') return digestForm(content);
  // A multipart may not be encoded, and these bytes have no boundary that we know of.
  if (type.startsWith('multipart/')) return { type: BYTES, encoding: 'base64', content };

  const params = Object.fromEntries(
    Object.entries(parsed.params).filter(([name]) => PARAMETER_NAME.test(name)),
  );
  const charset = params.charset ?? (type.startsWith('text/') ? evidentCharset(content) : null);
  if (charset !== null) params.charset = charset;
  return { type: buildHeaderValue({ value: type, params }), encoding: 'base64', content };
}

/** Only what `digestOf` makes: parts between the boundary that the first line gives. */
function digestForm(content: Buffer): AttachmentForm {
  const text = content.toString('latin1');
  const boundary = /^--([\w-]{1,70})\r\n/.exec(text)?.[1];
  if (!boundary || !text.endsWith(`\r\n--${boundary}--\r\n`))
    return { type: BYTES, encoding: 'base64', content };
  return enclosedForm(`multipart/digest; boundary="${boundary}"`, content);
}

function guessType({ filename, content }: Attachment): string {
  const byName = filename !== null && extname(filename) ? mimeFunctions().detectMimeType(filename) : BYTES;
  if (byName !== BYTES) return byName;
  const start = content.toString('latin1', 0, SNIFFED_BYTES);
  return start !== '' && !NOT_IN_TEXT.test(start) && isUtf8(content) ? 'text/plain' : BYTES;
}

/** Null for a legacy code page: a reader's guess is better than a wrong label. */
function evidentCharset(content: Buffer): string | null {
  if (['fffe', 'feff'].includes(content.toString('hex', 0, 2))) return 'utf-16';
  return isUtf8(content) ? 'utf-8' : null;
}

/** RFC 2046 section 5.2.1 forbids encoding an enclosed message, so one that needs it goes as plain bytes. */
function enclosedForm(type: string, original: Buffer): AttachmentForm {
  const content = toCrlf(original);
  const text = content.toString('latin1');
  const isLegal =
    text !== '' &&
    !/\0|\r(?!\n)/.test(text) &&
    text.split('\r\n').every((line) => line.length <= MAX_LINE_BYTES);
  if (!isLegal) return { type: BYTES, encoding: 'base64', content: original };
  return { type, encoding: /[\x80-\xff]/.test(text) ? '8bit' : '7bit', content };
}
