import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as pinyon from '../../src/index.js';
import { failsWith } from './support.js';

it.each(['base64', 'quoted-printable'] as const)('gets any bytes back from short lines of %s', (encoding) => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(9, 10, 13, 32, 61));
  fc.assert(
    fc.property(fc.array(byte, { maxLength: 300, size: 'max' }), (numbers) => {
      const encoded = pinyon.encodeTransfer(Uint8Array.from(numbers), encoding);
      expect(encoded).toMatch(/^(?:[\t -~]{0,76}\r\n)*[\t -~]{0,76}$/);
      expect([...pinyon.decodeTransfer(encoded, encoding)]).toEqual(numbers);
    }),
    { numRuns: 1000 },
  );
});

it('gets any text back from printable header words', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', size: 'medium' }), (random) => {
      const text = `=?a?q?b?=\r\n${random.replace(/[\x80-\x9f\ufeff]/g, '')}`;
      expect(pinyon.encodeWords(text)).toMatch(/^[ -~]*$/);
      expect(pinyon.decodeWords(pinyon.encodeWords(text))).toBe(text);
    }),
  );
});

it('gets address groups back', () => {
  const groups = [
    { name: null, addresses: [{ name: 'Lee, Ann (sales)', address: 'ann@example.org' }] },
    {
      name: 'Équipe',
      addresses: ['a', 'b'].map((user) => ({ name: 'Zoë', address: `${user}@example.org` })),
    },
    { name: 'Nobody: at all', addresses: [] },
  ];
  expect(pinyon.parseAddressGroups(pinyon.formatAddresses(groups))).toEqual(groups);
  expect(pinyon.parseAddressGroups('Team: a;', { defaultDomain: 'x.org' })[0].addresses[0].address).toBe(
    'a@x.org',
  );
});

it('writes no address that could not be sent to', async () => {
  expect(() => pinyon.formatAddresses([{ name: '', address: 'a@x.org\r\nBcc: b@x.org' }])).toThrow(
    'Bad address',
  );
  await expect(pinyon.buildMessage({ from: 'a@x.org', to: ['bob'] })).rejects.toThrow('it has no domain');
  await expect(pinyon.buildMessage({ from: '' })).rejects.toMatchObject(failsWith('usage'));
});

const multipart = (subtype: string, ...parts: string[]) =>
  `Content-Type: multipart/${subtype}; boundary=${subtype}\n\n${parts.map((part) => `--${subtype}\n${part}\n`).join('')}--${subtype}--`;

it('tells text from attachments', async () => {
  const html = multipart(
    'related',
    'Content-Type: text/html\n\n<p>Hi',
    'Content-Type: image/png\nContent-ID: <a>\n\n',
  );
  const body = multipart(
    'alternative',
    'Content-Type: text/plain; charset=latin1\nContent-Transfer-Encoding: quoted-printable\n\nK=F6ln',
    html,
  );
  const signed = pinyon.parseMessage(
    multipart('signed', body, 'Content-Type: application/pgp-signature\n\nx'),
  );
  expect([await signed.text(), await signed.text('html'), await signed.hasAttachments()]).toEqual([
    'Köln',
    '<p>Hi',
    false,
  ]);
  expect([...(await signed.content('1.1'))]).toEqual([0x4b, 0xf6, 0x6c, 0x6e]);
  expect(String(await signed.source('1.2.1.MIME'))).toBe('Content-Type: text/html\n\n');
  await expect(signed.contentText('7')).rejects.toMatchObject(failsWith('not-found'));

  const file = pinyon.parseMessage(
    multipart('mixed', 'Content-Disposition: attachment; filename=a.txt\n\nFile'),
  );
  expect([await file.text(), await file.contentText('1'), await file.hasAttachments()]).toEqual([
    null,
    'File',
    true,
  ]);
});

it('gives all, the named, or all but the named header fields', async () => {
  const message = pinyon.parseMessage('Received: a\nSubject: =?utf-8?q?=C3=A9?=\n b\nRECEIVED: c\n\nText');
  const values = async (options?) => (await message.header(options)).map(({ value }) => value);
  expect(await values()).toEqual(['a', 'é b', 'c']);
  expect(await values({ only: ['received'] })).toEqual(['a', 'c']);
  expect(await message.header({ except: ['received'] })).toEqual([
    { name: 'Subject', value: 'é b', raw: '=?utf-8?q?=C3=A9?= b' },
  ]);
});
