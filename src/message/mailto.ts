import { oneLine, safeText } from '../text/safe-text.js';
import { decodeText } from './charset.js';
import { decodeWords } from './encoded-words.js';
import { unescapeHex } from './transfer-encoding.js';

/** All that a link may fill in. It has no say in the sender, in other header fields or in attachments. */
export type MailtoFields = Readonly<Record<'to' | 'cc' | 'bcc' | 'subject' | 'inReplyTo' | 'body', string>>;

/** RFC 6068, for a URL in ASCII. A plus sign is itself here, not a space. */
export function parseMailto(url: string): MailtoFields {
  const [, path = '', query = ''] = /^mailto:\/*([^?]*)\??(.*)$/is.exec(url) ?? [];
  const pairs = [`to=${path}`, ...query.split('&')].map((pair) => /^([^=]*)=(.*)$/s.exec(pair) ?? []);
  const values = (wanted: string): string[] =>
    pairs
      .filter(([, name, value]) => name?.toLowerCase() === wanted && value !== '')
      .map(([, , value = '']) => decodeText(unescapeHex(value, '%'), null));
  const field = (text: string): string => safeText(oneLine(decodeWords(text)));
  return {
    to: field(values('to').join(', ')),
    cc: field(values('cc').join(', ')),
    bcc: field(values('bcc').join(', ')),
    subject: field(values('subject')[0] ?? ''),
    inReplyTo: /<[!-;=?-~]+>/.exec(values('in-reply-to')[0] ?? '')?.[0] ?? '',
    body: safeText((values('body')[0] ?? '').replace(/\r\n?/g, '\n')),
  };
}
