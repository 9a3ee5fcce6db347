import { describe, expect, it } from 'vitest';
import { sameAsAlpine } from '../support/alpine.js';
import { letters } from '../support/home.js';
import { lacks } from '../support/peers.js';
import { SAMPLES } from './index-samples.js';

const KEYWORDS = 'keywords=K,L,M,P,Q,R,S,T,Urgent u1';

/** The subjects that carry a flag. */
const having = (folder: string[], flag: string) =>
  folder.filter((line) => line.split(' ').includes(flag)).map((line) => line.split(' ')[0]);

/** Each selection is recorded by a keyword, and then dropped. */
const recorded = (selections: Record<string, string>) =>
  Object.entries(selections).map(([keyword, keys]) => `${keys}a*${keyword};a`);

describe.skipIf(lacks('alpine'))('the index, given the same keys as Alpine', () => {
  it('deletes, undeletes and expunges', async () => {
    const { INBOX } = await sameAsAlpine({
      messages: letters(5),
      keys: ['ddd', 'ppu', 'x', /Expunge 2/, 'y', 'j3', 'Return', 'd'],
    });
    expect(INBOX).toEqual(['Note 2', 'Note 4', 'Note 5 \\Deleted']);
  });

  it('selects by text, and by a keyword that is missing', async () => {
    const { INBOX } = await sameAsAlpine({
      messages: SAMPLES,
      settings: [KEYWORDS],
      keys: recorded({
        k: ';t\rLUN\r',
        l: ';t!fdan\r',
        m: ';tpdan@\r',
        p: ';tbleek\r',
        q: ';thlist-id\rrep\r',
        r: ';tr\x19\r',
        s: ';talunch\r',
        t: 'j5\r;tf\x12\r',
        u: ';k!m\r',
      }),
    });
    expect(having(INBOX, 'M')).toEqual(['Salad', 'Notes', 'Figures']);
  });

  it('selects by status, size, date and keyword', async () => {
    const { INBOX } = await sameAsAlpine({
      messages: SAMPLES,
      settings: [KEYWORDS],
      keys: recorded({
        k: ';sn',
        l: ';s!u',
        m: ';z5k\r',
        p: ';z\x175000\r',
        q: ';d7-Mar-2020\r',
        r: 'j4\r;d\x18\x10\x17\r',
        u: ';s\r',
        s: ';kurgent\r',
      }),
    });
    expect([having(INBOX, 'R'), having(INBOX, 'u1')]).toEqual([['Lunch', 'Report'], ['Bread']]);
  });

  it('broadens, narrows, flips and zooms, by the numbers of a sorted index', async () => {
    const { INBOX } = await sameAsAlpine({
      messages: SAMPLES,
      settings: [KEYWORDS],
      keys: [
        '$s',
        ...recorded({
          k: ';n1,3-5\r;bsd',
          l: ';n2-$\r;ntfdan\r',
          m: ';n1-7\r;f',
          p: ';n1\r;rn8\r;nn1\r',
          q: 'j2\r::n:',
          r: 'wdan\x18',
        }),
        ';n3,6,8\rn*sn*t;a',
      ],
    });
    expect(having(INBOX, 'K')).toEqual(['Lunch', 'Notes', 'Figures', 'Alone', 'Butter']);
  });

  it('applies save, delete, undelete and expunge', async () => {
    const folders = await sameAsAlpine({
      messages: SAMPLES,
      folders: { kept: [] },
      keys: [
        ';n1-3\raskept\r',
        /D +3/,
        ';rn2\rau',
        ';rn1,2,8\rax',
        /Expunge 1/,
        'y',
        ';rn7,8\rad;a',
        'Home',
        'skept\r',
        /D +1/,
        '**',
      ],
    });
    expect(folders.kept).toEqual(['Lunch', 'Report \\Seen', 'Soup \\Answered \\Seen', 'Report \\Seen']);
    expect(having(folders.INBOX, '\\Deleted')).toEqual(['Report', 'Soup', 'Notes', 'Alone', 'Butter']);
  });

  it('flags, and finds its way by Tab and where-is', async () => {
    const { INBOX } = await sameAsAlpine({
      messages: SAMPLES,
      settings: [KEYWORDS],
      keys: ['*!n*a*f', 'Tab', '*!**k', 'Tab', '*l', 'wfigu\r*n', 'wdan', '^W', '\r*!d', '*', '^T', 'xnnxe'],
    });
    expect(INBOX[5]).toBe('Notes \\Answered \\Flagged \\Seen');
  });

  it('acts on all of a collapsed line, but in the viewer on one message', async () => {
    const { INBOX } = await sameAsAlpine({
      messages: SAMPLES,
      settings: [KEYWORDS, 'sort-key=thread'],
      keys: ['n/*k', 'p/d', '*l', '/:', 'a*m;a', 'Home', 'Return', /Text of Lunch/, 'nu', /Leek/],
    });
    expect(having(INBOX, 'K')).toEqual(['Soup', 'Bread', 'Butter']);
    expect(having(INBOX, '\\Deleted')).toEqual(['Lunch', 'Bread', 'Butter', 'Salad', 'Notes']);
  });

  it.each([
    [['threading-index-style=sep'], ['n*kp', 'Return', 'nd', '<', ';n2,4\ra*l']],
    [
      ['threading-index-style=coll', 'feature-list=thread-sorts-by-arrival'],
      ['Home', 'n*kn*ln*m'],
    ],
    [['feature-list=slash-collapses-entire-thread,no-delete-skips-deleted'], ['nnn/*k', 'nnd*l']],
    [['incoming-startup-rule=first-important', 'feature-list=no-auto-zoom-after-select'], ['*k;n1,8\rn*l']],
    [['incoming-startup-rule=last', 'feature-list=no-auto-unzoom-after-apply'], ['*k;n1,8\ra*mn*l']],
    [['feature-list=tab-visits-next-new-message-only,save-will-advance'], ['Tab', 'skept\r', /D +5/, '*k']],
  ])('follows %s', async (settings, keys) => {
    const { INBOX } = await sameAsAlpine({
      messages: SAMPLES,
      folders: { kept: [] },
      settings: [KEYWORDS, 'sort-key=thread', ...settings],
      keys,
    });
    expect(having(INBOX, 'K')).not.toEqual([]);
  });
});
