import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { simpleParser } from 'mailparser';
import { describe, expect, it } from 'vitest';
import {
  buildMessage,
  newMessageId,
  type OutgoingMessage,
} from '../../../src/message/build/build-message.js';
import { lacks } from '../../support/peers.js';

const from = { name: 'Ann', address: 'ann@example.org' };
const build = (more: Partial<OutgoingMessage>) =>
  buildMessage({ from, subject: 'Hello', text: 'Text\n', ...more });
const built = async (more: Partial<OutgoingMessage>) => (await build(more)).toString();
const parsed = async (more: Partial<OutgoingMessage>) => simpleParser(await build(more));

function expectLegalLines(message: Buffer) {
  expect(
    message
      .toString('latin1')
      .split('\r\n')
      .filter((line) => !/^[\t -~]{0,998}$/.test(line)),
  ).toEqual([]);
}

describe('the header', () => {
  it('has every field, Bcc included', async () => {
    const date = new Date('2026-03-14T09:26:53Z');
    const to = [
      { name: 'Núñez, José', address: 'jose@example.com' },
      { name: 'Ben "B" O\\Day, Jr.', address: 'ben@example.com' },
    ];
    const bcc = [{ name: '', address: 'cat@example.net' }];
    const references = ['<1@example.org>', '<2@example.org>'];
    const inReplyTo = references[1];
    const messageId = '<3@example.org>';
    expect(
      await parsed({ to, cc: [from], bcc, replyTo: bcc, date, references, inReplyTo, messageId }),
    ).toMatchObject({
      from: { value: [from] },
      to: { value: to },
      cc: { value: [from] },
      bcc: { value: bcc },
      replyTo: { value: bcc },
      date,
      references,
      inReplyTo,
      messageId,
    });
  });

  it('writes international domains in ASCII', async () => {
    const message = await built({ from: { name: '', address: 'ann@bücher.example' } });
    expect(message).toContain('From: ann@xn--bcher-kva.example\r\n');
    expect(message).toMatch(/^Message-ID: <[\w-]+@xn--bcher-kva.example>\r$/m);
    expect(newMessageId('no domain\n')).toMatch(/^<[\w-]+@localhost>$/);
  });

  it('cuts encoded words only between characters', async () => {
    const subject = '🎉'.repeat(40);
    const message = await built({ subject });
    const words = [...message.matchAll(/=\?UTF-8\?B\?(.*?)\?=/g)];
    expect(words.map(([, word]) => Buffer.from(word, 'base64').toString()).join('')).toBe(subject);
    expect(message.split('\r\n').filter((line) => line.length > 76)).toEqual([]);
  });

  it('keeps extra fields exactly', async () => {
    const headers = [
      ['X-Reply-UID', `(2 > )(1 1797624320 2)/a "long"  path ${'word '.repeat(30)}=?x?=`],
      ['X-Cursor-Pos', ': 22'],
      ['x-lower-CASE', 'a'],
      ['Fcc', ''],
    ] as const;
    expect(await built({ headers })).toContain(
      headers.map(([name, value]) => `${name}: ${value}\r\n`).join(''),
    );
  });

  it('lets an extra field replace a usual one, and encodes only its words that need it', async () => {
    const message = await parsed({ replyTo: [from], headers: [['reply-to', 'José Núñez <j@example.com>']] });
    expect(message.replyTo.value).toEqual([{ name: 'José Núñez', address: 'j@example.com' }]);
    expect(message.headerLines.filter(({ key }) => key === 'reply-to')).toHaveLength(1);
  });

  it.each(['Content-Type', 'X: y\r\nBcc', ''])('refuses an extra field named %j', async (name) => {
    await expect(build({ headers: [[name, 'x']] })).rejects.toMatchObject({ code: 'usage' });
  });

  const everywhere = (value: string, address = value) =>
    build({
      from: { name: value, address: from.address },
      to: [{ name: value, address }],
      subject: value,
      messageId: value,
      inReplyTo: value,
      references: [value],
      headers: [['X-Note', value]],
      attachments: [
        { filename: value, description: value, type: value, content: Buffer.from('x') },
        { filename: null, type: `text/plain; note="${value}"`, content: Buffer.from('x') },
      ],
    });

  it.each(['\r\n', '\n', '\r', '\r\n\r\n'])('gains no field from %j in any value', async (lineBreak) => {
    const message = await everywhere(`a${lineBreak}Evil: yes`);
    expectLegalLines(message);
    expect(message.toString()).not.toMatch(/^Evil/m);
  });

  it.each(['x', 'é', 'x  ', 'word '])('has no long line when every value repeats %j', async (unit) => {
    const value = `${unit.repeat(1200)}.`;
    const message = await everywhere(value, from.address);
    expectLegalLines(message);
    expect((await simpleParser(message)).subject).toBe(value);
  });
});

describe('the text', () => {
  it.each(['From me \n>q\n-- \n.\n', `${'x'.repeat(3000)}\n`, 'café  \n\tb\n', '日本語\n'])(
    'goes as given, case %#',
    async (text) => {
      const message = await build({ text });
      expectLegalLines(message);
      expect((await simpleParser(message)).text).toBe(text);
    },
  );

  it('is joined again by a reader when flowed', async () => {
    const long = `${'déjà vu '.repeat(200)}end`;
    const message = await build({ text: `one \ntwo\nFrom here\n${long}\n`, flowed: true });
    expectLegalLines(message);
    expect((await simpleParser(message)).text.trimEnd()).toBe(`one two\nFrom here\n${long}`);
  });
});

describe('attachments', () => {
  it.each([
    ['a.txt', 'lf\ncrlf\r\ncr\rno end ', 'text/plain', 'utf-8'],
    ['a.CSV', 'caf\xe9\n', 'text/csv', undefined],
    ['wide.txt', '\xff\xfea\0', 'text/plain', 'utf-16'],
    ['Makefile', 'all:\n', 'text/plain', 'utf-8'],
    ['a.png', '\x89PNG\r\n', 'image/png', undefined],
    ['png', '\0\x01', 'application/octet-stream', undefined],
    ['empty.pdf', '', 'application/pdf', undefined],
  ])('%s arrives byte for byte, with its type', async (filename, bytes, value, charset) => {
    const content = Buffer.from(bytes, 'latin1');
    const [attachment] = (await parsed({ attachments: [{ filename, content }] })).attachments;
    expect(attachment).toMatchObject({ filename, content });
    const type = attachment.headers.get('content-type');
    expect([type.value, type.params.charset]).toEqual([value, charset]);
  });

  const enclosing = (text: string) =>
    built({ attachments: [{ filename: null, type: 'message/rfc822', content: Buffer.from(text) }] });

  it('encloses a message unencoded, in CRLF', async () => {
    expect(await enclosing('Subject: a\n\nb\n')).toMatch(
      /rfc822\r\n.*: 7bit\r\n.*\r\n\r\nSubject: a\r\n\r\nb\r\n\r\n--/,
    );
    expect((await enclosing('Subject: a\n\né\n')).match(/Encoding: 8bit/g)).toHaveLength(2);
  });

  it.each(['x'.repeat(999), '\0', 'a\rb'])(
    'sends a message that needs encoding as plain bytes, case %#',
    async (body) => {
      const text = `Subject: a\n\n${body}\n`;
      const [attachment] = (await simpleParser(await enclosing(text))).attachments;
      expect(attachment).toMatchObject({
        contentType: 'application/octet-stream',
        content: Buffer.from(text),
      });
    },
  );
});

const READ_IN_PYTHON = `
import base64, email, email.policy, json, sys
def read(encoded):
    message = email.message_from_bytes(base64.b64decode(encoded), policy=email.policy.strict)
    text, file = message.iter_parts()
    return dict(subject=message['subject'], text=text.get_content().replace('\\r\\n', '\\n'),
        filename=file.get_filename(), description=file['content-description'],
        content=file.get_payload(decode=True).hex())
print(json.dumps([read(each) for each in json.load(sys.stdin)]))
`;

it.skipIf(lacks('python3'))('is read back the same by Python and by mailparser', async () => {
  const unit = fc.constantFrom(...Array.from('ab  "\\;=?_%\'*(),é日😀'), 'word', '=?utf-8?q?x?=');
  const phrase = fc.array(unit, { maxLength: 60, size: 'max' }).map((units) => `a${units.join('')}z`);
  const cases = fc.sample(
    fc.record({
      subject: phrase,
      text: fc.array(fc.oneof(phrase, fc.constantFrom('\n', ' \n', '\r.', '\t'))).map((all) => all.join('')),
      // Readers decode an encoded word in a file name even when it is quoted.
      filename: phrase.map((name) => name.replaceAll('=?', '=')),
      description: phrase,
      content: fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('hex')),
    }),
    { numRuns: 150, seed: 1 },
  );
  const messages = await Promise.all(
    cases.map(({ subject, text, content, ...file }) =>
      build({ subject, text, attachments: [{ ...file, content: Buffer.from(content, 'hex') }] }),
    ),
  );
  const input = JSON.stringify(messages.map((message) => message.toString('base64')));
  expect(JSON.parse(execFileSync('python3', ['-c', READ_IN_PYTHON], { input }).toString())).toEqual(cases);
  for (const [index, message] of messages.entries()) {
    expectLegalLines(message);
    expect((await simpleParser(message)).attachments[0].filename).toBe(cases[index].filename);
  }
});
