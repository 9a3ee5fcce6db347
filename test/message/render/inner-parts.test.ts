import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Header } from '../../../src/message/header.js';
import { readDecoded } from '../../../src/message/parts.js';
import { shownHeaders } from '../../../src/message/render/header-lines.js';
import { withContents } from '../../../src/message/render/part-list.js';
import { MAX_SHOWN_LINES } from '../../../src/message/render/plain-text.js';
import { bodyText, renderMessage } from '../../../src/message/render/render-message.js';
import { bufferedMessage } from '../../../src/message/stored-message.js';
import { decompressRtf } from '../../../src/message/tnef/compressed-rtf.js';
import { unpackTnef } from '../../../src/message/tnef/tnef.js';
import { collect } from '../../../src/system/collect.js';
import { bytes, enclosed, multipart, pdf, plain } from '../samples.js';
import { tnefPart, WINMAIL } from '../tnef-samples.js';

async function render(message: string, options = {}) {
  const { body, parts } = await renderMessage(bufferedMessage(bytes(message)), {
    preferPlain: false,
    ...options,
  });
  return { text: bodyText(body), parts: withContents(parts) };
}

test('the text and files of a winmail.dat are listed as parts, and can be read', async () => {
  const { text, parts } = await render(multipart('mixed', 'a', plain('See below'), tnefPart(WINMAIL)));
  expect(text).toContain('From Outlook\n\n[Part 2.2 is not shown: Application, "Plän 2027.doc", 8 bytes]');
  expect(parts.map(({ number, part }) => `${number} ${part.filename}`)).toEqual([
    '1 null',
    '2 winmail.dat',
    '2.1 null',
    '2.2 Plän 2027.doc',
    '2.3 аб.txt',
  ]);
  expect(String(await collect(readDecoded(parts[3].source, parts[3].part)))).toBe('the plan');
});

test('a damaged winmail.dat gives what is whole, and says so', async () => {
  const { text } = await render(tnefPart(WINMAIL.subarray(0, -20)));
  expect(text).toMatch(/Plän[^]*Part 1 is damaged/);
  expect((await render(tnefPart(Buffer.from('no such thing')))).text).toContain('Part 1 is not shown');
  fc.assert(
    fc.property(fc.nat(WINMAIL.length - 1), fc.nat(255), fc.nat(WINMAIL.length), (at, byte, length) => {
      expect(
        unpackTnef(
          Buffer.from(WINMAIL)
            .fill(byte, at, at + 1)
            .subarray(0, length),
        ).files.length,
      ).toBeLessThan(4);
    }),
    { numRuns: 2000 },
  );
});

test('compressed RTF copies from the preset, and from what it has just written', () => {
  const run = (offset: number, length: number) => [offset >> 4, ((offset & 15) << 4) | (length - 2)];
  const header = Buffer.concat([Buffer.from([0, 0, 0, 0, 99, 0, 0, 0]), Buffer.from('LZFu\0\0\0\0')]);
  const items = [0b101001, ...run(0, 6), 0x61, 0x62, ...run(213, 4), 0x7d, ...run(220, 2)];
  expect(String(decompressRtf(Buffer.concat([header, Buffer.from(items)])))).toBe('{\\rtf1ababab}');
});

test('the parts of an enclosed message are listed, encoded or not', async () => {
  const inner = multipart('mixed', 'b', plain('inner'), pdf('a.pdf'));
  const encoded = `Content-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n${btoa(inner)}\n`;
  const { text, parts } = await render(multipart('mixed', 'a', enclosed(inner), encoded));
  expect(parts.map(({ number }) => number)).toEqual(['1', '1.1', '1.2', '2', '2.1', '2.2']);
  expect(text).toMatch(/Part 1\.2 is not shown[^]*Part 2\.2 is not shown/);
});

test('a digest shows each of its messages', async () => {
  const { text } = await render(
    multipart('digest', 'a', '\nSubject: One\n\nfirst', '\nSubject: Two\n\nsecond'),
  );
  expect(text).toMatch(/Subject: One\n\nfirst[^]*Subject: Two\n\nsecond/);
});

test('a delivery report says what happened, before its fields', async () => {
  const status =
    'Content-Type: message/delivery-status\n\nReporting-MTA: dns; mx.example.org\n\nFinal-Recipient: rfc822; bo@example.org\n' +
    'Action: failed\nDiagnostic-Code: smtp; 550 No such\n  user\n\nFinal-Recipient: rfc822;cy@example.org\nAction: Delayed\n';
  expect((await render(multipart('report', 'a', status))).text).toMatch(
    /^\[Not delivered to bo@example.org: 550 No such user\]\n\[Not yet delivered to cy@example.org\]\n\nReporting-MTA/,
  );
});

test('an assumed charset is only for text that has no label and is not UTF-8', async () => {
  const options = { assumedCharset: 'koi8-r' };
  const text = async (message: string) =>
    bodyText(
      (
        await renderMessage(bufferedMessage(Buffer.from(message, 'latin1')), {
          preferPlain: false,
          ...options,
        })
      ).body,
    );
  expect(await text('\n\xc4\xc1')).toBe('да\n');
  expect(await text('\n\xc3\xa9')).toBe('é\n');
  expect(await text('Content-Type: text/plain; charset=iso-8859-1\n\n\xc4\xc1')).toBe('ÄÁ\n');
});

test('header fields can be chosen, or left out', () => {
  const header = new Header(Buffer.from('To: a@example.org\nX-List: =?utf-8?q?=C3=A9?=\nSubject: s\n\n'));
  const shown = (...chosen: string[]) => shownHeaders(header, chosen).map(({ value }) => value);
  expect(shown('x-list:', 'To', 'Cc')).toEqual(['é', 'a@example.org']);
  expect(shown('all-except', 'to')).toEqual(['é', 's']);
});

test('text with too many lines is cut, and says so', async () => {
  const { text } = await render(`\n${'\n'.repeat(MAX_SHOWN_LINES)}last`);
  expect(text.slice(MAX_SHOWN_LINES)).toBe('[The rest is too long to show. Save the part to read it all.]\n');
});
