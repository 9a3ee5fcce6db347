import { appendFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startDovecot } from '../support/dovecot.js';
import { Home, letter, letters, mboxOf, quit } from '../support/home.js';
import { startNewsServer } from '../support/news-server.js';
import { lacks } from '../support/peers.js';
import { SAMPLES } from './index-samples.js';
import { play } from './play.js';

const expectRows = (pine, rows: string[]) =>
  pine.waitFor((lines) => lines.slice(2, 18).filter(Boolean).join('\n') === rows.join('\n'));

it('draws the columns of index-format, and says once which words it left out', async () => {
  const format =
    'ARROW FULLSTATUS MSGNO(2) NOSUCH DATEISO TIME12 INIT PRIORITY! SIZE HEADER:Message-ID(2,1,@) SUBJKEYTEXT';
  const home = new Home(SAMPLES.slice(0, 3), [`index-format=${format}`, 'keywords="To do" t1']);
  const pine = await home.index();
  await play(pine, /index-format, as unknown: NOSUCH/, '*t', /flagged "To do"/);
  await expectRows(pine, [
    '-> +  N    1 2020-03-01 11:15pm BB      (168) <1 {To do} Lunch - Text of Lunch.',
    '           2 2020-03-02 11:15pm BB      (173) <2 Report - Text of Report.',
    '   +   A   3 2020-03-03 11:15pm BB  !   (223) <3 Soup - > Lunch? Leek and potato',
  ]);
  expect(pine.text()).not.toContain('NOSUCH');
});

it('converts dates, shows the sort, and draws threads in the From column', async () => {
  const pine = await new Home(SAMPLES.slice(0, 4), [
    'index-format=STATUS DATE FROM(18) SUBJECT',
    'threading-display-style=show-structure-in-from',
    'feature-list=convert-dates-to-localtime,show-sort',
  ]).index();
  await play(pine, /INDEX \[A\]/, '$h$r', /INDEX \[RH\]/, 'n/');
  await expectRows(pine, [
    '    Mar  3   Bob Baker        Report',
    '+ N Mar  2 . Bob Baker        Lunch',
    '*   Mar  4 > \\-Bob Baker      Soup',
  ]);
});

it('keeps the selection, the zoom and collapsed threads through new mail and an expunge', async () => {
  const home = new Home(SAMPLES, ['sort-key=thread', 'index-format=STATUS MSGNO SUBJECT']);
  const pine = await home.index();
  await play(pine, '/;n2,7-8\r', /ZOOMED/);
  await expectRows(pine, ['x N   1 > Lunch', 'X     7   \\-Figures', 'X D   8   Notes']);
  appendFileSync(home.path('inbox'), mboxOf([letter('Pie', { References: '<1@example.org>' })]));
  await play(pine, '^L', /of 10/, 'j7\r', /zoomed index has no message 7/, 'xy', /1 message expunged/);
  await expectRows(pine, ['x N   1 > Lunch', 'X     8   \\-Figures']);
  await play(
    pine,
    '/',
    /X A +3/,
    'Return',
    /Leek/,
    'n',
    /Text of Figures/,
    'n',
    /last message in the zoomed/,
  );
});

it('has a separate thread index that opens a lone message at once, and takes clicks', async () => {
  const pine = new Home(SAMPLES, [
    'sort-key=thread',
    'threading-index-style=sep-auto',
    'feature-list=enable-mouse-in-xterm',
  ]).start(['-i']);
  await pine.waitFor(/THREAD INDEX.*Thread 1 of 4[^]*\* N +1 Mar  1 Bob Baker +\(5\) Lunch/);
  pine.clickOn('Report');
  await pine.waitFor('Thread 2 of 4');
  pine.clickOn('Report');
  await play(pine, /Message 6 in Thread 2/, 'nn', /View next thread\?/, 'y', /Message 8 in Thread 3/);
  await play(pine, '<j4\r\r', /Text of Alone/);
});

it('asks again after a bad answer, and leaves a flag alone that only some of the messages have', async () => {
  const home = new Home(SAMPLES.slice(2, 4));
  const pine = await home.index();
  await play(
    pine,
    ';n1-3\r',
    /no number 3: they go from 1 to 2/,
    '\x7f2\r',
    /matched 2/,
    'a*',
    '^T',
    /\[\?\] +Important/,
  );
  await play(pine, 'nnxa', 'two words\r', /Bad keyword/, 'a$Work\rJob\re', /\{Job\} Bread/);
  await quit(pine);
  expect(await home.contents()).toEqual(['Soup $Work \\Seen', 'Bread $Work \\Flagged \\Seen']);
  expect(home.read('.pinerc')).toContain('keywords=Job $$Work');
});

it('searches beyond the rows that it has fetched, either way round', async () => {
  const pine = await new Home(letters(1200)).index();
  await play(pine, 'wnote 1111\r', /Message 1,111 of/, 'wNote 12', '^W', '\r', /Message 129 of/);
  await play(
    pine,
    'wnote 77\r',
    /Message 770 of/,
    'wnote 5\r',
    /wrapped to the start/,
    'wnone\r',
    /not found/,
  );
});

it('turns off the keys of a feature that is given with no-', async () => {
  const keys = {
    'aggregate-command-set': [';', ':', 'a', 'z'],
    'arrow-navigation': ['Left', 'Right'],
    'bounce-cmd': ['b'],
    'flag-cmd': ['*'],
    'full-header-cmd': ['h'],
    'jump-shortcut': ['2'],
    'unix-pipe-cmd': ['|'],
  };
  const features = Object.keys(keys).map((name) => `no-enable-${name}`);
  const pine = await new Home(letters(2), [`feature-list=${features.join(',')}`]).index();
  for (const [name, some] of Object.entries(keys)) {
    for (const key of some) {
      pine.press('p');
      await pine.waitFor('Already on the first');
      pine.press(key);
      await pine.waitFor(`no-enable-${name}`);
    }
  }
});

describe.skipIf(lacks('dovecot-imapd'))('on an IMAP server', () => {
  it('merges the marks of collapsed threads, and selects and applies', async () => {
    const dovecot = await startDovecot();
    onTestFinished(() => dovecot.stop());
    const home = new Home(SAMPLES, [
      `password-command=echo ${dovecot.password}`,
      'sort-key=thread',
      'threading-index-style=coll',
      'index-format=STATUS MSGNO SUBJKEY',
      'keywords=Work',
    ]);
    const inbox = `{127.0.0.1:${dovecot.port}/notls/user=${dovecot.newUser()}}INBOX`;
    await home.run(['-copy', inbox, '-messages', '1:*']);
    const pine = home.start(['-i', '-f', inbox]);
    await expectRows(pine, ['* N   1 > Lunch', '+     6 > Report', '  D   8   Notes', '  N   9   Alone']);
    await play(pine, 'nd;tpdan\r;ns!da*w', /flagged "Work"/, 'xy', /3 messages expunged/, 'Home', '/');
    await pine.waitFor(/X N +5 +\\-\{Work\} Salad\n +N +6 +Alone\n\n/);
  });
});

describe.skipIf(lacks('inn2'))('in news', () => {
  it('X hides the articles marked deleted, and & brings them back', async () => {
    const news = await startNewsServer();
    onTestFinished(() => news.stop());
    news.post(
      'rec.food',
      letters(3).map((text) => Buffer.from(text)),
    );
    const home = new Home([], ['index-format=STATUS SUBJECT']);
    const pine = home.start(['-i', '-f', `{127.0.0.1:${news.port}/nntp/notls}#news.rec.food`]);
    await play(pine, /Note 3/, 'dx', /Exclude 1 message/, 'y$r', /reversed/);
    await expectRows(pine, ['  N Note 3', '  N Note 2']);
    await play(pine, '**', /only until this folder is closed/, '&y');
    await expectRows(pine, ['  N Note 3', '* N Note 2', '  D Note 1']);
    await quit(pine);
    expect(home.read('.newsrc')).toMatch(/rec\.food[:!] 1\n/);
  });
});
