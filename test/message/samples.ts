export const bytes = (text: string) => Buffer.from(text, 'latin1');

/** The text of a multipart with its Content-Type. Each part is its header, a blank line and its body. */
export function multipart(subtype: string, boundary: string, ...parts: string[]) {
  const body = parts.map((part) => `--${boundary}\n${part}\n`).join('');
  return `Content-Type: multipart/${subtype}; boundary="${boundary}"\n\n${body}--${boundary}--\n`;
}

export const plain = (text: string) => `Content-Type: text/plain\n\n${text}`;
export const html = (text: string) => `Content-Type: text/html\n\n${text}`;
export const enclosed = (message: string) => `Content-Type: message/rfc822\n\n${message}`;
export const pdf = (name: string) =>
  `Content-Type: application/pdf\nContent-Disposition: attachment; filename="${name}"\n` +
  'Content-Transfer-Encoding: base64\n\nJVBERi0xLjQK';

const mixedHeader = 'Content-Type: multipart/mixed; boundary=b\n\n';

/** Well-formed and damaged trees, by name. */
export const TREES: Record<string, string> = {
  'one part': 'Subject: a\n\nText\n',
  'no final line end': 'Subject: a\n\nText',
  'no body': 'Subject: a\n',
  'no header': '\nText\n',
  nested: multipart('mixed', 'a', multipart('alternative', 'b', plain('x\n'), html('<p>x')), pdf('a.pdf')),
  'preamble and epilogue': `${mixedHeader}before\n--b\n\none\n--b--\nafter\n--b\n\nnot a part\n`,
  'enclosed messages': multipart(
    'mixed',
    'a',
    enclosed('Subject: simple\n\nText\n'),
    `Content-Disposition: attachment\n${enclosed(multipart('mixed', 'b', plain('x'), pdf('a.pdf')))}`,
    enclosed(enclosed('Subject: twice\n\nText')),
  ),
  'message as the whole body': enclosed(multipart('mixed', 'b', plain('x'), plain('y'))),
  digest: multipart('digest', 'd', '\nSubject: one\n\nFirst\n', plain('note'), '\nSubject: two\n\nSecond'),
  'no closing delimiter': `${mixedHeader}--b\n\none\n--b\n\ntwo\n`,
  'inner multipart left open': multipart('mixed', 'a', `${mixedHeader}--b\n\none`, plain('two')),
  'closing delimiters together': multipart(
    'mixed',
    'a',
    enclosed(`${mixedHeader}--b\n\none\n--b--`),
    plain('2'),
  ),
  'empty parts': `${mixedHeader}--b\n--b\n\n--b\n\n\n--b\nContent-Type: text/html\n--b\n\nlast\n--b--`,
  'empty enclosed message': multipart('mixed', 'a', enclosed(''), plain('two')),
  'no delimiter': `${mixedHeader}Text\n`,
  'no boundary': 'Content-Type: multipart/mixed\n\n--b\n\nText\n--b--\n',
  'text after delimiters': `${mixedHeader}--b  \n\none\n--b junk\n\ntwo\n--b--footer\n`,
  'outer boundary starts the inner': multipart(
    'mixed',
    'b',
    multipart('mixed', 'b1', plain('x')),
    plain('y'),
  ),
  'inner boundary starts the outer': multipart(
    'mixed',
    'b1',
    multipart('mixed', 'b', plain('x')),
    plain('y'),
  ),
  'boundary used twice': multipart('mixed', 'b', multipart('mixed', 'b', plain('x')), plain('y')),
  'boundary on a text part': 'Content-Type: text/plain; boundary=b\n\n--b\n\nx\n--b--\n',
  'long lines': multipart('mixed', 'b', plain('-'.repeat(70_000)), plain('x'.repeat(70_000))),
};
