import { basename, dirname } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lacks } from '../../support/peers.js';
import { passwordOf, storeAt, useDovecot } from '../imap/account.js';
import { localAccount, name } from '../local/support.js';
import { dovecotAccount, literal } from '../maildir/imap-session.js';
import { orders, searchDifferences } from './comparison.js';
import { mail } from './support.js';

const word = (text: string) => `=?utf-8?b?${Buffer.from(text).toString('base64')}?=`;
const oneOf = fc.constantFrom;

const ADDRESSES = oneOf(
  'ann@b.org',
  'Zed <Ann@a.org>',
  `${word('Éva')} <eva@c.org>`,
  'team: bob@a.org;',
  '_x@a.org, a@a.org',
);
const BODIES = oneOf(
  ['Content-Type: text/plain; charset=utf-8', 'Grüße aus Köln\n'],
  [
    'Content-Type: text/plain; charset=iso-8859-1\nContent-Transfer-Encoding: quoted-printable',
    'K=F6=\nln plan\n',
  ],
  ['Content-Type: text/html\nContent-Transfer-Encoding: base64', `${btoa('<b>secret</b>')}\n`],
  [
    'Content-Type: multipart/mixed; boundary=b',
    'preamble\n--b\nContent-Type: application/pdf; name=report.pdf\n\nbinary\n' +
      '--b\nContent-Type: message/rfc822\n\nSubject: enclosed\n\ninner text\n--b--\n',
  ],
);

/** Ids, dates and subjects are few, so that they collide. References only ever name earlier ids. */
const MESSAGE = fc
  .record({
    id: fc.nat(150),
    steps: fc.nat(3),
    field: oneOf('References', 'In-Reply-To'),
    prefix: oneOf('', '', 'Re: ', 'RE: [list] ', 'Fwd: ', '[list] '),
    topic: fc.oneof(
      oneOf('', 'plan', 'Plan (fwd)', word('Été'), word('éTÉ'), word('日本'), word('straße')),
      fc.nat(60),
    ),
    date: oneOf('4 Mar 2024 23:30:00 -0800', '5 Mar 2024 07:30:00 +0000', '6 Mar 2024 00:30:00 +0900'),
    received: fc.nat(5).map((day) => new Date(2024, 2, 2 + day, 12)),
    flags: fc.subarray(['\\Seen', '\\Flagged', '\\Answered', '\\Deleted', '\\Draft', 'Work']),
    addresses: fc.tuple(ADDRESSES, ADDRESSES, ADDRESSES),
    body: BODIES,
  })
  .map(({ id, steps, field, prefix, topic, date, received, flags, addresses: [from, to, cc], body }) => {
    const ancestors = Array.from({ length: steps }, (_, step) => id >> (steps - step)).filter(
      (each) => each > 8,
    );
    const references = ancestors.slice(field === 'References' ? 0 : -1).map((each) => `<${each}@x>`);
    const header =
      `Message-ID: <${id}@x>\n${field}: ${references.join(' ')}\nSubject: ${prefix}${topic}\nDate: ${date}\n` +
      `From: ${from}\nTo: ${to}\nCc: ${cc}\nBcc: ${from}\nMIME-Version: 1.0\n${body[0]}`;
    return mail(header, body[1], { received, flags });
  });

const TEXTS = 'KÖLN grüße plan éva ete été 日本 <b>sec inner enclosed report.pdf binary ann@'.split(' ');
const SEARCHES = [
  ...['SEEN', 'ANSWERED', 'FLAGGED', 'DELETED', 'DRAFT', 'KEYWORD work'].flatMap((key) => [key, `un${key}`]),
  ...['BEFORE', 'ON', 'SINCE'].flatMap((key) => [`${key} 5-Mar-2024`, `SENT${key} "05-mar-2024"`]),
  ...['BODY', 'TEXT', 'SUBJECT', 'FROM', 'TO', 'CC', 'BCC', 'HEADER subject'].flatMap((key) =>
    TEXTS.map((text) => `${key} ${literal(text)}`),
  ),
  'ALL',
  'NEW',
  'OLD',
  'RECENT',
  '2,5:3,30:*',
  '*',
  'UID 999:*',
  'UID 9:* SMALLER 330',
  'HEADER References ""',
  'HEADER Content-Type "text/"',
  'HEADER X-None ""',
  'OR KEYWORD work LARGER 360',
  'NOT (OR OR SEEN DRAFT (FLAGGED NOT FROM ann)) NOT NOT 1:25',
];

const MALFORMED_ADDRESSES = [
  '',
  '<>',
  '"" <>',
  'Brokers<>',
  '@x.org',
  'Deal Shopper',
  'root',
  '"root"',
  'root (The Admin)',
  'a@',
  '<a@>',
  '<a b@x.org>',
  '<Hidden:;@x.org>',
  'Hidden:;',
  'Team: b@x.org, C <c@x.org>;, d@x.org',
  'Team: b@x.org',
  '[list]@x.org',
  '<.0.@x.org>',
  'a..b@x.org',
  '"a b"@x.org',
  'a@x.org; b@x.org',
  'a@x.org b@x.org',
  'Doe, Jane <j@x.org>',
  "J. O'Neil <j@x.org>",
  '"open <q@x.org>',
  'e@x.org (Eve (the) Admin)',
  'e@x.org (open',
  '<@relay.org:r@x.org>',
  'z@[10.0.0.1]',
  'a@b@x.org',
  ', k@x.org',
  'k@x.org,, l@x.org',
  'm@x.org <n@x.org>',
  '<p@x.org',
  'Zed\n\t<z@x.org>,\n\ty@x.org',
  'u . v @ x . org',
  '<root>',
  'w@x.org.',
];
const MALFORMED_DATES = [
  '',
  'soon',
  '5 Mar 24 10:05:15 PM',
  'Tue, 5 Mar 0124 11:39:51 +0200',
  'Tue, 5 Mar 124 11:39:51 +0200',
  '5 Mar 2024 10:28:3 +0200',
  '5 Mar 2024 1:28 EST',
  '5 March 2024 23.59.59 pdt',
  '5 Mar 2024 03:00:00 CEST',
  '5 Mar 2024 09:00:00 Eastern Daylight Time',
  'Tue 5 Mar 2024 02:00:00 +0000',
  'Tuesday, 5 Mar 2024 02:00 +0000',
  'Tue Mar  5 04:00:00 2024',
  '2024-03-05T05:00:00Z',
  '5 Mar 2024',
  '31 Feb 2024 06:00:00 +0000',
  '5 Mar 2024 24:00:00 +0000',
  '5 Mar 2024 07:00:00 +05:30',
  '5 Mar 2024 07:10:00 +-0500',
  '5 Mar 2024 07:20:00 B',
  '(x) 5 Mar 2024 (y) 07:59:60 -0000 (z)',
  '5 Mar 69 08:00:00 GMT',
  '5 Mar 70 08:00:00 GMT',
  '5 Mar 2024 08:30:00',
  '5 Mar 2024 08:40:00 "GMT"',
  '5 Mar 2024 08:50:00 +9999',
  '5 Mar 2024 08:55:00 P',
];

describe.skipIf(lacks('dovecot-imapd'))('beside Dovecot', () => {
  const dovecot = useDovecot({ tls: false });

  /** One Maildir three ways: read from disk, through the IMAP driver, and by bare IMAP. */
  async function threeWays(messages) {
    const { maildir, ask } = await dovecotAccount(dovecot());
    const { store, open } = localAccount();
    await store.append(name(maildir), messages);
    await ask('EXAMINE INBOX');
    const server = `127.0.0.1:${dovecot().port}/notls/user=${basename(dirname(maildir))}`;
    const remote = storeAt(server, { credentials: passwordOf(dovecot()) });
    const local = await open(maildir, { readOnly: true });
    return { ask, local, served: await remote.store.open(remote.name(), { readOnly: true }) };
  }

  it.each([1, 2, 3])('gives the same answers on the made-up mail of seed %i', async (seed) => {
    // Mail with no flags goes to new/, and Dovecot calls it recent only if nothing older follows it.
    const messages = fc
      .sample(MESSAGE, { seed, numRuns: 40 * seed })
      .sort((a, b) => Math.sign(b.flags!.length) - Math.sign(a.flags!.length));
    const { ask, local, served } = await threeWays(messages);
    for (const folder of [local, served]) {
      expect(await searchDifferences(folder, ask, SEARCHES)).toEqual([]);
      const { ours, theirs } = await orders(folder, ask);
      expect(ours).toEqual(theirs);
    }
  });

  it('reads malformed addresses, dates and subjects alike', async () => {
    const subjects = ['caf\xe9 b', 'caf\xe8\xe9 a', 'cafz', 'two  spaces', 'two\n\tspaces'];
    const headers = [
      ...MALFORMED_ADDRESSES.map((addresses) => `To: ${addresses}`),
      ...MALFORMED_DATES.map((date) => `Date: ${date}`),
      ...subjects.map((subject) => `Subject: ${subject}`),
    ];
    const received = new Date(Date.UTC(2024, 2, 5, 6, 30));
    const { ask, local } = await threeWays(
      headers.map((header) => ({ content: Buffer.from(`${header}\n\nText\n`, 'latin1'), received })),
    );
    const pieces = [
      '',
      ...'" \\ < ( ; : , . [ b@x l@x n@x >, _mailbox _domain syntax route admin'.split(' '),
    ];
    const searches = [
      ...pieces.flatMap((piece) => [`TO ${literal(piece)}`, `HEADER To ${literal(piece)}`]),
      'SENTON 5-Mar-2024',
      'SENTBEFORE 5-Mar-2024',
      'SENTSINCE 6-Mar-2024',
      ...['SUBJECT', 'HEADER Subject', 'TEXT'].map((key) => `${key} "two spaces"`),
    ];
    const differences = await searchDifferences(local, ask, searches);
    const named = (uids) => uids.map((uid) => headers[uid - 1]);
    expect
      .soft(differences.map(({ text, extra, missed }) => [text, named(extra), named(missed)]))
      .toEqual([]);
    const { ours, theirs } = await orders(local, ask);
    for (const field of ['to', 'date']) expect.soft(named(ours[field])).toEqual(named(theirs[field]));
    expect(ours).toEqual(theirs);
  });
});
