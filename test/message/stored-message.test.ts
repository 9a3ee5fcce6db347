import fc from 'fast-check';
import { simpleParser } from 'mailparser';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MAX_NESTING, MAX_PARTS } from '../../src/message/layout-scanner.js';
import { toCrlf } from '../../src/message/line-ends.js';
import { MAX_HEADER_BYTES } from '../../src/message/line-splitter.js';
import type { MessageSource } from '../../src/message/mime-part.js';
import { findPart, leafParts, readDecoded, readHeader, readText } from '../../src/message/parts.js';
import { bufferedMessage, storedMessage } from '../../src/message/stored-message.js';
import { collect } from '../../src/system/collect.js';
import { startDovecot, type Dovecot } from '../support/dovecot.js';
import { lacks } from '../support/peers.js';
import { compareWithServer, sectionsOf } from './imap-comparison.js';
import { bytes, enclosed, multipart, pdf, plain, TREES } from './samples.js';

function inChunks(message: Buffer, size: number, log = { opens: 0, bytes: 0 }) {
  return storedMessage(async function* () {
    log.opens++;
    for (let start = 0; start < message.length; start += size) {
      log.bytes += size;
      yield message.subarray(start, start + size);
    }
  });
}

async function everything(source: MessageSource) {
  const top = [await collect(source.read('HEADER')), await collect(source.read('TEXT'))].map(String);
  const root = await source.structure();
  const sections = await Promise.all(
    sectionsOf(root).map(async (name) => String(await collect(source.read(name)))),
  );
  return { top, root, sections };
}

describe.skipIf(lacks('dovecot-imapd'))('agrees with Dovecot on parts, sizes and sections', () => {
  let server: Dovecot;
  beforeAll(async () => {
    server = await startDovecot();
  });
  afterAll(() => server.stop());

  test.each(Object.entries(TREES))('%s', async (_, message) => {
    const { ours, theirs } = await compareWithServer(server, bytes(message));
    expect(ours).toEqual(theirs);
  });
});

test.each(Object.entries(TREES))('line ends and chunk sizes change nothing: %s', async (_, text) => {
  for (const message of [bytes(text), toCrlf(bytes(text))]) {
    const whole = await everything(bufferedMessage(message));
    expect(whole.root).toEqual(await bufferedMessage(bytes(text)).structure());
    for (const size of message.length > 1000 ? [999] : [1, 2, 7]) {
      expect(await everything(inChunks(message, size))).toEqual(whole);
    }
  }
});

test('any jumble of MIME lines has a tree whose sections have the stated sizes', async () => {
  const line = fc.constantFrom(
    '',
    '',
    'text',
    '\r',
    '--a',
    '--a--',
    '--b',
    '--b--',
    'Content-Type: message/rfc822',
    'Content-Type: multipart/mixed; boundary=a',
    'Content-Type: multipart/digest; boundary=b',
  );
  const property = fc.asyncProperty(fc.array(line, { maxLength: 40, size: 'max' }), async (lines) => {
    const source = bufferedMessage(
      bytes(`Content-Type: multipart/mixed; boundary=a\n\n--a\n${lines.join('\n')}`),
    );
    for (const part of leafParts(await source.structure())) {
      expect(toCrlf(await collect(source.read(part.section))).length).toBe(part.size);
    }
  });
  await fc.assert(property, { numRuns: 500 });
});

test('takes the whole of a boundary that should have been quoted', async () => {
  const source = bufferedMessage(
    bytes('Content-Type: multipart/mixed; boundary=--=_a/b\n\n----=_a/b\n\nx\n----=_a/b--\n'),
  );
  expect((await source.structure()).children.map(({ size }) => size)).toEqual([1]);
});

test('numbers enclosed messages as IMAP does', async () => {
  const source = bufferedMessage(bytes(TREES['enclosed messages']));
  const root = await source.structure();
  expect(leafParts(root).map((part) => part.section)).toEqual(['1', '2', '3']);
  expect(findPart(root, '2.TEXT')?.type).toBe('multipart/mixed');
  expect(findPart(root, '2.2')?.filename).toBe('a.pdf');
  expect(findPart(root, '3.1.1')?.type).toBe('text/plain');
  expect(findPart(root, '4')).toBeNull();
  expect((await readHeader(source, '3.1')).text('subject')).toBe('twice');
  await expect(collect(source.read('4'))).rejects.toMatchObject({ code: 'not-found' });
});

test('reads text and attachments as mailparser does', async () => {
  const content = Buffer.from(Array.from({ length: 5000 }, (_, index) => (index * 7) % 256));
  const message = bytes(
    multipart(
      'mixed',
      'b',
      'Content-Type: text/plain; charset=koi8-r\nContent-Transfer-Encoding: quoted-printable\n\n=F0=D2=C9=\n=D7=C5=D4 =3D',
      "Content-Type: image/png; name*=utf-8''%C3%A9.png\nContent-Transfer-Encoding: base64\n\n" +
        content.toString('base64').replace(/.{76}/g, '$&\n'),
    ),
  );
  const parsed = await simpleParser(message);
  const source = inChunks(message, 13);
  const [text, image] = leafParts(await source.structure());
  expect(await readText(source, text)).toBe(parsed.text);
  expect(image.filename).toBe(parsed.attachments[0].filename);
  expect(await collect(readDecoded(source, image))).toEqual(parsed.attachments[0].content);
});

test('reads a small message once, and a large one only as far as the section', async () => {
  const small = { opens: 0, bytes: 0 };
  const source = inChunks(bytes(TREES.nested), 100, small);
  for (const section of ['1.1', '1.2', '2']) await collect(source.read(section));
  expect(small.opens).toBe(1);

  const log = { opens: 0, bytes: 0 };
  const large = inChunks(
    bytes(multipart('mixed', 'b', plain('Hi'), pdf('a') + 'AAAA\n'.repeat(300_000))),
    4096,
    log,
  );
  await large.structure();
  log.bytes = 0;
  expect(String(await collect(large.read('1')))).toBe('Hi');
  await readHeader(large);
  expect(log.bytes).toBe(2 * 4096);
});

test.each([
  ['parts', multipart('mixed', 'b', ...Array<string>(MAX_PARTS).fill('\nx'))],
  ['nested', `${enclosed('').repeat(MAX_NESTING)}\nx`],
  ['header', `Subject: ${'x'.repeat(MAX_HEADER_BYTES + 100_000)}\n\nx`],
  ['header', `${'To: a@example.org\n'.repeat(MAX_HEADER_BYTES / 16)}\nx`],
])('past the limit on %s there is no tree, but the bytes can be read', async (word, text) => {
  const source = bufferedMessage(bytes(text));
  await expect(source.structure()).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining(word),
  });
  expect((await collect(source.read(''))).length).toBe(text.length);
});

test('a cancelled scan can be repeated', async () => {
  const source = bufferedMessage(bytes(TREES.nested));
  await expect(source.structure(AbortSignal.abort())).rejects.toMatchObject({ code: 'cancelled' });
  expect((await source.structure()).children).toHaveLength(2);
});
