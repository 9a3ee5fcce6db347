import { readdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startDovecot } from '../support/dovecot.js';
import { ATTACHED_BYTES, Home, letter, letters, mboxOf, quit } from '../support/home.js';
import { startNewsServer } from '../support/news-server.js';
import { lacks } from '../support/peers.js';
import { play } from './play.js';

const COMPOSER = /----- Message Text -----/;
const AUTOSAVES = '.local/state/pinyon/drafts';

async function sent(home: Home, count = 1) {
  await expect.poll(async () => (await home.spooled()).length, { timeout: 10_000 }).toBe(count);
  return home.spooled();
}

function autosaved(home: Home) {
  const ids = home.has(AUTOSAVES) ? readdirSync(home.path(AUTOSAVES)) : [];
  const records = ids.map((id) => `${AUTOSAVES}/${id}/draft.json`);
  return records.map((record) => (home.has(record) ? home.read(record) : '')).join('');
}

describe('drafts', () => {
  it('survives SIGKILL, is not offered while its writer runs, and is gone once sent', async () => {
    const home = new Home(letters(1));
    home.write('scan.bin', ATTACHED_BYTES);
    const writer = home.start(['-attach_and_delete', 'scan.bin', '-subject', 'Scan', 'bob@example.org']);
    await play(writer, COMPOSER, '^V', '^V', /Justify/, 'Half a thought');
    await expect.poll(() => autosaved(home), { timeout: 10_000 }).toContain('Half a thought');

    const other = await home.index();
    await play(other, 'c', COMPOSER, '^C', 'c', /MESSAGE INDEX/);
    writer.kill('SIGKILL');
    await writer.waitForExit();
    await play(other, 'c', /Continue interrupted/, '^C', /cancelled/);

    const next = home.start(['-i']);
    await play(next, /Continue the message that was being written/, 'Return', /Half a thought/);
    expect(home.has('scan.bin')).toBe(true);
    await play(next, ', finished', '^X', /Send message/, 'y', /MESSAGE INDEX/);
    expect(autosaved(home)).toBe('');
    await quit(next);
    const [{ mail }] = await sent(home);
    expect(mail.text).toContain('Half a thought, finished');
    expect(mail.attachments).toMatchObject([{ content: ATTACHED_BYTES }]);
    expect(home.has('scan.bin')).toBe(false);
  });

  it('marks the message that was answered, though another has taken its number', async () => {
    const home = new Home(letters(3), ['feature-list=alternate-compose-menu']);
    const first = await home.index(['-o', '-n', '2']);
    await play(first, 'r', 'n', COMPOSER, '^O', /postponed/);
    await quit(first);
    home.write('inbox', mboxOf(letters(3).slice(1)));

    const second = await home.index();
    await play(second, 'c', /Choose a compose method/, 'p', /Re: Note 2/, '^X', 'y', /MESSAGE INDEX/);
    await quit(second);
    expect(await home.contents()).toEqual(['Note 2 \\Answered', 'Note 3']);
  });

  it('stays in the composer when postponing fails, and keeps several dead letters', async () => {
    const home = new Home(letters(1), ['postponed-folder=~/inbox/drafts', 'dead-letter-files=2']);
    home.write('dead.letter', 'Older');
    const pine = home.start(['-subject', 'Newer']);
    await play(pine, COMPOSER, '^O', /Not postponed/, '^C', /abandon/, 'c');
    await pine.waitForExit();
    expect([home.read('dead.letter'), home.read('dead.letter2')]).toEqual([
      expect.stringContaining('Newer'),
      'Older',
    ]);
  });
});

describe('answering', () => {
  it('replies to a list in the words and from the address that the settings ask for', async () => {
    const post = letter('Plan', {
      To: 'team@example.org',
      Cc: 'al@example.net',
      'List-Post': '<mailto:team@example.org>',
    });
    const home = new Home(
      [post],
      [
        'alt-addresses=al@example.net',
        'reply-leadin=_FROM_ said on _DATEISO_:_NEWLINE_',
        'reply-indent-string="_INIT_> "',
        'signature-file=sign kindly|',
        'fcc-name-rule=by-recipient',
        'feature-list=copy-to-address-to-from-if-it-is-us,signature-at-bottom',
      ],
    );
    home.write('sign', '#!/bin/sh\necho "Yours $1"\n', 0o700);
    const pine = await home.index();
    await play(pine, 'r', 'l', /Reply to the list\?/, 'y', COMPOSER, '^X', 'y', /MESSAGE INDEX/);
    await play(pine, 'r', 'n', /Reply to all/, 'l', /To +: team@example.org/, '^C', 'c');
    await play(pine, '^T', /as an attachment\?/, 'Return', /Attchmnt: 1\. \[message\/rfc822\]/, '^C', 'c');
    await quit(pine);
    const [{ mail, recipients }] = await sent(home);
    expect([recipients, mail.from.value[0].address]).toEqual([['team@example.org'], 'al@example.net']);
    expect(mail.text.trim()).toBe('Bob Baker said on 2020-03-03:\nBB> Text of Plan.\n\nYours kindly');
    expect(await home.contents('team')).toEqual(['Re: Plan']);
  });

  it('follows up where Followup-To says, or by mail for `poster`', async () => {
    const article = (followUp) =>
      letter(followUp, { To: null, Path: 'x', Newsgroups: 'a.b,c.d', 'Followup-To': followUp });
    const pine = await new Home([article('e.f'), article('poster')]).index(['-n', '1']);
    await play(pine, 'r', 'n', /Follow-up to news/, 'f', /Newsgrps: e\.f/);
    expect(pine.text()).not.toContain('bob@');
    await play(pine, '^C', 'c', 'n', 'r', 'n', /To +: Bob Baker/, /Replying by mail/);
  });
});

describe('the command line', () => {
  it('takes a mailto URL, showing its Bcc and giving it no say in From or attachments', async () => {
    const home = new Home();
    const query =
      'subject=Gr%C3%BC%C3%9Fe&bcc=spy@example.org&from=x@example.org&attach=.pinerc&In-Reply-To=%3Ca@b%3E&body=Hi';
    const pine = home.start(['-url', `mailto:bob@example.org?${query}`]);
    await play(pine, /Bcc +: spy@example.org/, '^X', 'y');
    await pine.waitForExit();
    const [{ mail }] = await sent(home);
    expect(mail).toMatchObject({ subject: 'Grüße', inReplyTo: '<a@b>', attachments: [] });
    expect(mail.from.value[0].address).toBe('alice@example.org');
  });

  it('hands any other URL to the viewer', async () => {
    const home = new Home([], ['url-viewers=~/browser']);
    home.write('browser', '#!/bin/sh\necho "$1" >"$HOME/seen"\n', 0o700);
    expect(await home.start(['-url', 'https://example.org/a?b&c']).waitForExit()).toMatchObject({
      exitCode: 0,
    });
    expect(home.read('seen')).toBe('https://example.org/a?b&c\n');
  });

  it.each([
    [['-url', 'mailto:a@b', '-f', 'x'], '-f does not go with -url'],
    [['-url', 'news:a.b', '-F', 'x'], '-url does not go with -F'],
    [['-url', 'javascript:x'], 'not a URL that can be opened'],
    [['-attachlist', '-subject', 'x'], '-attachlist needs FILE'],
  ])('refuses %j', async (args, reason) => {
    expect(await new Home().run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
  });

  it('attaches a list, removes a file only once it is sent, and hides blind recipients', async () => {
    const home = new Home(
      [],
      ['empty-header-message=Friends', 'feature-list=compose-rejects-unqualified-addrs'],
    );
    for (const name of ['a', 'b', 'c']) home.write(name, name);
    const files = ['-send', '-attach_and_delete', 'c', '-attachlist', 'a', 'b'];
    const refused = await home.run([...files, '-bcc', 'bob'], 'Text');
    expect([refused.stderr, home.has('c')]).toEqual([
      expect.stringContaining('not in the address book'),
      true,
    ]);

    expect(await home.run([...files, '-bcc', 'bob@example.org'], 'Text')).toMatchObject({ status: 0 });
    const [{ raw, mail }] = await sent(home);
    expect(mail.attachments.map(({ filename }) => filename)).toEqual(['a', 'b', 'c']);
    expect(raw).toMatch(/^To: Friends: ?;/m);
    expect(['a', 'b', 'c'].map((name) => home.has(name))).toEqual([true, true, false]);
  });

  it("names an Lcc list in To and keeps its members out of the recipients' copy", async () => {
    const home = new Home([], ['customized-hdrs=Lcc: club']);
    home.write('.addressbook', 'club\tBook Club\t(x@example.org,y@example.org)\tbooks\n');
    const pine = home.start(['-subject', 'Next book']);
    await play(pine, /To +: Book Club: ;/, '^X', 'y');
    await pine.waitForExit();
    const [{ raw, recipients }] = await sent(home);
    expect(recipients).toEqual(['x@example.org', 'y@example.org']);
    expect(raw).toMatch(/^To: Book Club: ?;/m);
    expect(raw).not.toMatch(/[xy]@example/);
    expect(home.read('mail/books')).toContain('Lcc: x@example.org, y@example.org');
  });
});

describe('on a server', () => {
  it.skipIf(lacks('dovecot-imapd'))(
    'opens the message that an imap URL names, and postpones the reply there',
    async () => {
      const dovecot = await startDovecot();
      onTestFinished(() => dovecot.stop());
      const [host, user] = [`127.0.0.1:${dovecot.port}`, dovecot.newUser()];
      const server = `{${host}/notls/user=${user}}`;
      const settings = [`inbox-path=${server}INBOX`, `postponed-folder=${server}Later`];
      const home = new Home([], [...settings, `password-command=echo ${dovecot.password}`]);
      for (const message of letters(2)) await home.run(['-append'], message);
      const pine = home.start(['-url', `imap://${user}@${host}/INBOX/;UID=2`]);
      await play(pine, /Text of Note 2/, 'r', 'n', COMPOSER, 'Soon', '^O', /postponed/);
      expect(await home.contents(`${server}Later`)).toEqual(['Re: Note 2 \\Seen']);
      await play(pine, 'c', /Continue postponed/, 'y', /Soon/, '^X', 'y', /MESSAGE TEXT/);
      await quit(pine);
      expect([await home.contents(`${server}Later`), await home.contents()]).toEqual([
        [],
        ['Note 1', 'Note 2 \\Answered \\Seen'],
      ]);
    },
  );

  it.skipIf(lacks('inn2'))('opens the group that a news URL names, and offers to post there', async () => {
    const news = await startNewsServer();
    onTestFinished(() => news.stop());
    news.post('rec.food', [Buffer.from(letter('Soup', { Newsgroups: 'rec.food' }))]);
    const pine = new Home([], [`nntp-server=127.0.0.1:${news.port}/notls`]).start(['-url', 'news:rec.food']);
    await play(
      pine,
      /Soup/,
      'c',
      /Post to current newsgroup \(rec.food\)/,
      'Return',
      /Newsgrps: rec.food/,
      '^C',
      'c',
    );
    await play(pine, 'r', 'n', /Follow-up to news/, 'b', /Newsgrps: rec.food/, /To +: Bob Baker/);
  });
});
