import { simpleParser } from 'mailparser';
import { expect, test } from 'vitest';
import { Header, headerLength } from '../../src/message/header.js';
import { bytes } from './samples.js';

const header = (text: string) => new Header(bytes(text));

test('finds fields in any case, unfolded, and only in the header', () => {
  const found = header('From nobody\r\nTo-X: no\r\nTO : a\r\n b\r\nbroken line\r\nto:\r\n\r\nTo: body\r\n');
  expect(found.all('To')).toEqual(['a b', '']);
  expect(found.raw('cc')).toBeNull();
  expect(found.fields()).toEqual([
    { name: 'To-X', value: 'no' },
    { name: 'TO', value: 'a b' },
    { name: 'to', value: '' },
  ]);
});

test.each([
  ['\xef\xbb\xbfSubject: a', 'a'],
  ['Subject: D\xe9j\xe0', 'Déjà'],
  ['Subject: D\xc3\xa9j\xc3\xa0\nContent-Type: text/plain; charset=koi8-r', 'Déjà'],
  ['Subject: \xf0\xd2\xc9\nContent-Type: text/plain; charset=koi8-r', 'При'],
  ['Subject: \xf0\xd2\xc9\nFrom: =?koi8-r?Q?=F0?= <a@x.org>', 'При'],
  ['Subject: D\xe9j\xe0 a+b\nContent-Type: text/plain; charset=utf-16le', 'Déjà a+b'],
  ['Subject: \x1b$B2q5D\x1b(B', '会議'],
  ['Subject: =?utf-8?Q?a=0D=0Ab?=\n\tc', 'a b c'],
])('%j', (text, subject) => {
  expect(header(text).text('subject')).toBe(subject);
});

test.each([
  ['<a@x> (from <ann@x>) junk,<b@\n x>', ['<a@x>', '<b@x>']],
  ['a@x', ['<a@x>']],
  ['Your message of Tuesday', []],
  ['<>', []],
])('message ids in %j', (value, ids) => {
  expect(header(`References: ${value}`).messageIds('references')).toEqual(ids);
});

test('the envelope of a well-formed message is what mailparser reads', async () => {
  const message = bytes(
    'Date: Tue, 3 Nov 2026 14:05:09 +0100\nFrom: =?iso-8859-1?Q?Zo=EB?= <z@x.org>\n' +
      'To: "Doe, J" <j@x.org>,\n b@x.org\nSubject: =?gb2312?B?xOO6ww==?= there\n' +
      'Message-ID: <c@x>\nReferences: <a@x>\n <b@x>\nNewsgroups: a.b, c.d\n\nText\n',
  );
  const { date, from, to, subject, messageId, references } = await simpleParser(message);
  expect(new Header(message).envelope()).toMatchObject({
    date,
    from: from.value,
    to: to.value,
    subject,
    messageId,
    references,
    newsgroups: ['a.b', 'c.d'],
  });
});

test('measures a header', () => {
  const lengths = ['a\n\nb', 'a\r\n\r\nb', '\nb', 'a\n \nb', 'a\r\n\r', ''].map((text) =>
    headerLength(bytes(text)),
  );
  expect(lengths).toEqual([3, 5, 1, -1, -1, -1]);
});
