import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { search } from '../../../src/store/query/search.js';
import { sort } from '../../../src/store/query/sort.js';
import { thread } from '../../../src/store/query/thread.js';
import type { SearchKey } from '../../../src/store/query/types.js';
import { type Dovecot, startDovecot } from '../../support/dovecot.js';
import { lacks } from '../../support/peers.js';
import { localAccount, name } from '../local/support.js';
import { dovecotAccount, literal } from '../maildir/imap-session.js';
import { mail, showThreads, sortKeys } from './support.js';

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
    flags: fc.subarray(['\\Seen', '\\Flagged', 'Work']),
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
      `From: ${from}\nTo: ${to}\nCc: ${cc}\nMIME-Version: 1.0\n${body[0]}`;
    return mail(header, body[1], { received, flags });
  });

function searches() {
  const day = { year: 2024, month: 3, day: 5 };
  const all: [string, SearchKey][] = [
    ['UNSEEN', { type: 'not', key: { type: 'flag', flag: '\\Seen' } }],
    [
      'OR KEYWORD work LARGER 330',
      {
        type: 'or',
        keys: [
          { type: 'flag', flag: 'work' },
          { type: 'larger', size: 330 },
        ],
      },
    ],
    [
      'UID 9:* SMALLER 300',
      {
        type: 'and',
        keys: [
          { type: 'uid', set: [[9, Infinity]] },
          { type: 'smaller', size: 300 },
        ],
      },
    ],
  ];
  for (const relation of ['before', 'on', 'since'] as const) {
    all.push([`${relation} 5-Mar-2024`, { type: 'received', relation, day }]);
    all.push([`sent${relation} 5-Mar-2024`, { type: 'sent', relation, day }]);
  }
  const texts = [
    'KÖLN',
    'grüße',
    'plan',
    'éva',
    'ete',
    'été',
    '日本',
    '<b>sec',
    'inner',
    'enclosed',
    'report.pdf',
    'binary',
    'ann@',
  ];
  for (const text of texts) {
    for (const type of ['body', 'text'] as const) all.push([`${type} ${literal(text)}`, { type, text }]);
    for (const field of ['subject', 'from'])
      all.push([`${field} ${literal(text)}`, { type: 'header', field, text }]);
  }
  return all;
}

describe.skipIf(lacks('dovecot-imapd'))('beside Dovecot', () => {
  let dovecot: Dovecot;
  beforeAll(async () => {
    dovecot = await startDovecot({ tls: false });
  });
  afterAll(() => dovecot.stop());

  it.each([1, 2, 3])('gives the same answers on the made-up mail of seed %i', async (seed) => {
    const { maildir, ask } = await dovecotAccount(dovecot);
    const { store, open } = localAccount();
    await store.append(name(maildir), fc.sample(MESSAGE, { seed, numRuns: 40 * seed }));
    await ask('EXAMINE INBOX');
    const folder = await open(maildir, { readOnly: true });
    const expectSame = async (command: string, ours: string) =>
      expect
        .soft(ours, command)
        .toBe((await ask(`UID ${command}`)).replace(/^\* \w+ ?/, '').replace(/\n.*/g, ''));

    for (const [text, key] of searches()) {
      await expectSame(`SEARCH CHARSET UTF-8 ${text}`, (await search(folder, key)).join(' '));
    }
    for (const keys of [
      'arrival',
      'reverse date',
      'from',
      'to reverse size',
      'reverse cc',
      'subject',
      'subject date',
    ]) {
      await expectSame(`SORT (${keys}) UTF-8 ALL`, (await sort(folder, sortKeys(keys))).join(' '));
    }
    for (const algorithm of ['references', 'orderedsubject'] as const) {
      await expectSame(`THREAD ${algorithm} UTF-8 ALL`, showThreads(await thread(folder, algorithm)));
    }
  });
});
