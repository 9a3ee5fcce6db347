import { randomUUID } from 'node:crypto';
import { attachmentForm } from './attachment-form.js';
import { toBase64 } from './transfer-forms.js';

/** The content of a `multipart/digest` attachment (RFC 2046 section 5.1.5). Its first line gives its boundary. */
export function digestOf(messages: readonly Buffer[]): Buffer {
  const boundary = `digest-${randomUUID()}`;
  const parts = messages.flatMap((original) => {
    const { type, encoding, content } = attachmentForm({
      filename: null,
      type: 'message/rfc822',
      content: original,
    });
    return [
      Buffer.from(`--${boundary}\r\nContent-Type: ${type}\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n`),
      encoding === 'base64' ? Buffer.from(toBase64(content)) : content,
      Buffer.from('\r\n'),
    ];
  });
  return Buffer.concat([...parts, Buffer.from(`--${boundary}--\r\n`)]);
}
