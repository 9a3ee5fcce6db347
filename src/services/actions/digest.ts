import { randomUUID } from 'node:crypto';
import type { Address } from '../../message/address.js';
import { attachmentForm } from '../../message/build/attachment-form.js';
import { buildHeader } from '../../message/build/build-header.js';

/** A message whose body is a digest of others (RFC 2046 section 5.1.5). */
export function digestOf(messages: readonly Buffer[], subject: string, from: Address): Buffer {
  const boundary = `digest-${randomUUID()}`;
  const forms = messages.map((content) =>
    attachmentForm({ filename: null, type: 'message/rfc822', content }),
  );
  const opening = [
    `${buildHeader({ from, subject })}Content-Type: multipart/digest;\r\n boundary="${boundary}"`,
    ...(forms.some(({ encoding }) => encoding === '8bit') ? ['Content-Transfer-Encoding: 8bit'] : []),
    '',
  ];
  const parts = forms.flatMap(({ type, encoding, content }) => [
    Buffer.from(
      `\r\n--${boundary}\r\nContent-Type: ${type}\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n`,
    ),
    encoding === 'base64' ? Buffer.from(content.toString('base64').replace(/.{76}/g, '$&\r\n')) : content,
  ]);
  return Buffer.concat([Buffer.from(opening.join('\r\n')), ...parts, Buffer.from(`\r\n--${boundary}--\r\n`)]);
}
