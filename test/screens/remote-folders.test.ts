import { once } from 'node:events';
import { createServer } from 'node:net';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startDovecot } from '../support/dovecot.js';
import { Home, letter, letters, mboxOf, quit } from '../support/home.js';
import { startNewsServer } from '../support/news-server.js';
import { lacks } from '../support/peers.js';
import { play } from './play.js';

const SPECIAL_USES = { 'Sent Items': 'Sent', Entwurf: 'Drafts', Bin: 'Trash' };
const SETTINGS = `
mail_plugins = quota
protocol imap {
  mail_plugins = quota imap_quota
}
plugin {
  quota = maildir:Mine
  quota_rule = *:storage=2M:messages=50
}
namespace inbox {
  inbox = yes
${Object.entries(SPECIAL_USES)
  .map(([name, use]) => `mailbox "${name}" {\nauto = create\nspecial_use = \\${use}\n}`)
  .join('\n')}
}`;

describe.skipIf(lacks('dovecot-imapd'))('on an IMAP server', () => {
  let dovecot;
  beforeAll(async () => void (dovecot = await startDovecot({ settings: SETTINGS })));
  afterAll(() => dovecot.stop());

  function account(settings = (_server) => [`password-command=echo ${dovecot.password}`]) {
    const server = `{127.0.0.1:${dovecot.port}/notls/user=${dovecot.newUser()}}`;
    return new Home([], [`inbox-path=${server}INBOX`, `folder-collections=${server}[]`, ...settings(server)]);
  }

  test('marks special folders, keeps subscriptions, completes across dots and tells the quota', async () => {
    const home = account();
    const subscribed = async () => (await home.json('-folders', '-subscribed')).map(({ name }) => name);
    await home.run(['-append'], letter('Hello'));
    const pine = await home.index();
    await play(pine, '@', /Quota used: \d KB of 2 MB \(0%\); 1 of 50 messages \(2%\)/);
    await play(pine, 'l', /Bin \[Trash\] +Entwurf \[Drafts\] +Sent Items \[Sent\]/);
    await play(pine, 'a', 'work.plans\r', /created/, 'r', '2\r', /Renamed directory/);
    expect(await subscribed()).toEqual(['work2.plans']);
    await play(pine, 'g', 'wo', 'Tab', /: work2\.\n/, 'Tab', /: work2\.plans/, 'Return', /opened with 0/);
    await play(pine, '<', /in work2\.\n/, 'd', 'y', /deleted/);
    expect(await subscribed()).toEqual([]);
  });

  test("uses the server's Sent and Drafts, unless Pine's folder is there or one is set", async () => {
    const home = account();
    const send = (subject, ...options) => home.run(['-send', '-subject', subject, ...options, 'bob'], 'Hi');
    await send('One');
    await send('Two', '-default-fcc=sent-mail');
    await send('Three');
    expect([await home.contents('Sent Items'), await home.contents('sent-mail')]).toEqual([
      ['One'],
      ['Two', 'Three'],
    ]);

    const pine = home.start(['-subject', 'Later', 'bob']);
    await play(pine, /Later/, '^O');
    await pine.waitForExit();
    expect(await home.contents('Entwurf')).toEqual(['Later \\Seen']);
    await play(home.start(), /opened with/, 'c', /postponed/, 'y', /Subject *: Later/);
  });

  test('counts incoming mail only once the user has logged in, and tells of more', async () => {
    const home = account((server) => ['inbox-path=~/inbox', `incoming-folders=Far ${server}Bin`]);
    const deliver = (subject) =>
      home.run(['-append', '-f', 'Far', `-password-command=echo ${dovecot.password}`], letter(subject));
    await deliver('First');
    const pine = home.start();
    await play(
      pine,
      /opened with/,
      'l',
      'Return',
      /Far \(\?\)/,
      'i',
      'Tab',
      /ENTER PASSWORD/,
      `${dovecot.password}\r`,
    );
    await play(pine, /View next Incoming folder "Far"/, 'n', 'l', 'Return', /Far \(1\)/);
    await deliver('Second');
    await play(pine, '^L', /New mail in Far from Bob Baker: Second/);
    expect(pine.text()).toContain('Far (2)');
  });
});

test('a silent server among the incoming folders holds up no key', async () => {
  const silent = createServer((socket) => socket.on('error', () => {})).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  onTestFinished(() => void silent.close());
  const dead = `{127.0.0.1:${silent.address().port}/notls/user=a}INBOX`;
  const home = new Home(
    [],
    [`incoming-folders=Dead ${dead}, Near near`, 'password-command=echo x', 'tcp-open-timeout=600'],
  );
  home.write('near', mboxOf(letters(2)));
  const pine = home.start();
  await play(
    pine,
    /opened with/,
    'l',
    'Return',
    /Dead \(\?\) +Near \(2\)/,
    'i',
    'Tab',
    /Incoming folder "Near"/,
    'n',
  );
  await quit(pine);
  expect(pine.isRestored()).toBe(true);
});

test.skipIf(lacks('inn2'))(
  'subscribes to newsgroups, goes from one to the next, and unsubscribes',
  async () => {
    const news = await startNewsServer();
    onTestFinished(() => news.stop());
    for (const group of ['comp.mail.pine', 'comp.mail.misc', 'rec.food'])
      news.post(group, [Buffer.from(letter(group))]);
    const home = new Home([], [`nntp-server=127.0.0.1:${news.port}/notls`]);
    const pine = home.start();
    await play(pine, /opened with/, 'l', /News on 127/, 'n', 'Return', /No newsgroups are subscribed/);
    await play(
      pine,
      'a',
      'rec.food\r',
      /Subscribed to "rec.food"/,
      'a',
      'mail\r',
      /comp.mail.misc\ncomp.mail.pine\n/,
    );
    await play(
      pine,
      'n',
      'Return',
      /comp.mail.pine +rec.food/,
      'Return',
      /opened with 1/,
      'Tab',
      /next news group "rec.food"/,
    );
    await play(pine, 'y', /"rec.food" opened/, '<', 'd', 'y', /Unsubscribed/);
    expect(home.read('.newsrc')).toMatch(/^rec\.food!.*\ncomp\.mail\.pine:/);

    home.configure([`news-collections=Computing {127.0.0.1:${news.port}/nntp/notls}#news.comp.[]`]);
    await play(home.start(), /opened with/, 'l', /Computing/, 'n', 'Return', /^mail\.pine$/m);
  },
);
