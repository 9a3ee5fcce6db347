import { rmSync, symlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { describe, expect, it, vi } from 'vitest';
import { controlFiles, filesIn, OUTBOX, startFaultySmtp, startSending } from '../services/outbox/support.js';
import { Home } from '../support/home.js';
import { startSmtp } from '../support/smtp.js';

const until = (check: () => void) => vi.waitFor(check, { timeout: 15_000 });
const SEND = ['-send', '-subject', 'Note', 'bob@x.org'];

function spool(home: Home, name: string, recipient: string, version = 1) {
  const message = `Message-ID: <${name}@x.org>\r\nSubject: ${name}\r\n\r\nText\r\n`;
  home.write(`in/${name}.msg`, message);
  home.write(
    `in/${name}.ctl`,
    `Version: ${version}\nMessage-File: ${name}.msg\nSender: ann@x.org\nRecipient: ${recipient}\n` +
      `Size: ${message.length}\nCreated: 2026-03-14T09:26:53.589Z\nDaemon-Note: mine\n`,
  );
}

describe('-send', () => {
  it('stays queued when put off, and goes once however often the command is repeated', async () => {
    const refuse: Record<string, string> = { 'bob@x.org': '451 4.7.1 Greylisted' };
    const smtp = await startSmtp({ refuse });
    const home = new Home([], [`smtp-server=${smtp.address}`]);
    home.write('gone.txt', 'figures');
    const args = [...SEND, '-bcc', 'secret@x.org', '-attach_and_delete', 'gone.txt'];
    const putOff = { status: 75, stderr: expect.stringMatching(/Greylisted.*queued in the outbox/) };
    expect(await home.run(args, 'one')).toMatchObject(putOff);
    expect(await home.run(args, 'one')).toMatchObject(putOff);
    expect(await home.run(SEND, 'two')).toMatchObject(putOff);
    expect([controlFiles(home).length, home.has('gone.txt'), home.has('dead.letter')]).toEqual([
      2,
      true,
      false,
    ]);
    for (const name of filesIn(home).filter((each) => each.endsWith('.msg')))
      expect(home.read(`${OUTBOX}/${name}`)).not.toContain('secret');
    expect((await home.run(['-flush'])).status).toBe(75);

    delete refuse['bob@x.org'];
    expect((await home.run(args, 'one')).status).toBe(0);
    expect(await home.json('-flush')).toMatchObject([
      { status: 'sent', recipients: ['bob@x.org'], fcc: 'sent-mail' },
    ]);
    expect(smtp.received.map(({ recipients }) => recipients.length)).toEqual([2, 1]);
    expect([filesIn(home), home.has('gone.txt')]).toEqual([[], false]);
    expect(await home.contents('sent-mail')).toEqual(['Note', 'Note']);
  });

  it('under -partial retries only those neither accepted nor refused', async () => {
    const refuse: Record<string, string> = { 'no@x.org': '550 No such user', 'later@x.org': '451 Try later' };
    const smtp = await startSmtp({ refuse });
    const home = new Home([], [`smtp-server=${smtp.address}`]);
    const args = [...SEND, 'no@x.org', 'later@x.org', '-partial'];
    expect(await home.run(args, 'text')).toMatchObject({
      status: 75,
      stderr: expect.stringMatching(/went to bob@x.org only.*No such user.*Try later/),
    });
    delete refuse['no@x.org'];
    delete refuse['later@x.org'];
    expect(await home.run(args, 'text')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('No such user'),
    });
    expect(smtp.received.map(({ recipients }) => recipients)).toEqual([['bob@x.org'], ['later@x.org']]);
    expect([filesIn(home), await home.contents('sent-mail')]).toEqual([[], ['Note']]);
    expect(await home.json('-list', '-f', '~/dead.letter')).toMatchObject([
      { to: [{ address: 'no@x.org' }] },
    ]);
  });

  it('passes on delivery options, and says which were not offered', async () => {
    let greeted = '';
    const onMailFrom = (_from, session, done) => ((greeted = session.hostNameAppearsAs), done());
    const smtp = await startSmtp({ server: { hideDSN: false, onMailFrom } });
    const home = new Home([], [`smtp-server=${smtp.address}`, 'smtp-ehlo-name=desk.example.org']);
    const options = ['-dsn', 'success', '-dsn-return', 'headers', '-dsn-id', 'job7', '-deliver-by', '2h'];
    const more = ['-sender', '<>', '-receipt', '-header', 'X-Job: 7'];
    expect(await home.run([...SEND, ...options, ...more], 'text')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^pine: The message was sent.*DELIVERBY.*\n$/),
    });
    expect(smtp.received).toMatchObject([{ sender: '', parameters: { RET: 'HDRS', ENVID: 'job7' } }]);
    expect(String(smtp.received[0].message)).toMatch(
      /^Disposition-Notification-To: alice@example.org\r\nX-Job: 7/m,
    );
    expect(greeted).toBe('desk.example.org');
    for (const bad of [
      ['-dsn', 'soon'],
      ['-deliver-by', 'x'],
      ['-header', 'A: b\nBcc: c@x.org'],
    ])
      expect((await home.run([...SEND, ...bad])).status).toBe(2);
  });

  it('sends directly when the outbox cannot be written', async () => {
    const home = new Home();
    home.write(OUTBOX, 'in the way');
    expect(await home.run(SEND, 'text')).toMatchObject({ status: 0, stderr: '' });
    expect([(await home.spooled()).length, await home.contents('sent-mail')]).toEqual([1, ['Note']]);
    const smtp = await startSmtp({ refuse: { 'bob@x.org': '451 Try later' } });
    expect((await home.run([...SEND, `-smtp-server=${smtp.address}`], 'text')).status).toBe(75);
    expect(await home.contents('~/dead.letter')).toEqual(['Note']);
  });

  it('keeps a sent copy that fails, and files it later with no second sending', async () => {
    const home = new Home();
    home.write('mail/sent-mail', 'Not mail at all.\n');
    expect(await home.run(SEND, 'text')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('sent copy'),
    });
    expect((await home.run(['-flush'])).status).toBe(75);
    rmSync(home.path('mail/sent-mail'));
    expect((await home.run(['-flush'])).status).toBe(0);
    expect([(await home.spooled()).length, await home.contents('sent-mail'), filesIn(home)]).toEqual([
      1,
      ['Note'],
      [],
    ]);
  });
});

describe('a kill', () => {
  it('before the message is handed over leaves it to be sent once', async () => {
    const smtp = await startFaultySmtp();
    smtp.isStalled = true;
    const home = new Home([], [`smtp-server=${smtp.address}`]);
    const sending = startSending(home, SEND, 'text');
    await until(() => expect(smtp.connections).toBe(1));
    await sending.kill();
    smtp.resume();
    expect((await home.run(SEND, 'text')).status).toBe(0);
    expect([smtp.received.length, filesIn(home)]).toEqual([1, []]);
  });

  it.each(['silence', 'cut'] as const)(
    'or a %s after the final dot is never followed by a resend',
    async (fault) => {
      const smtp = await startFaultySmtp();
      smtp.afterDot = fault;
      const home = new Home([], [`smtp-server=${smtp.address}`]);
      const sending = startSending(home, SEND, 'text');
      await until(() => expect(smtp.received).toHaveLength(1));
      await until(() =>
        expect(controlFiles(home)[0]).toContain(fault === 'cut' ? '"unknown"' : '"committed"'),
      );
      await sending.kill();
      smtp.afterDot = 'accept';
      const inDoubt = { status: 1, stderr: expect.stringContaining('unknown whether') };
      expect(await home.run(['-flush'])).toMatchObject(inDoubt);
      expect(await home.run(SEND, 'text')).toMatchObject(inDoubt);
      expect([smtp.received.length, controlFiles(home).length, home.has('mail/sent-mail')]).toEqual([
        1,
        1,
        false,
      ]);
    },
  );

  it('on either side of filing the copy leaves one copy and one delivery', async () => {
    const home = new Home();
    home.write('mail/sent-mail', '');
    home.write('mail/sent-mail.lock', `${process.pid}:${hostname()}`);
    const sending = startSending(home, SEND, 'text');
    await until(() => expect(controlFiles(home)[0]).toContain('"sent"'));
    await sending.kill();
    rmSync(home.path('mail/sent-mail.lock'));
    const before = filesIn(home).map((name) => [`${OUTBOX}/${name}`, home.read(`${OUTBOX}/${name}`)]);
    expect((await home.run(['-flush'])).status).toBe(0);
    // The files as they would be after a kill that came just after the copy was filed.
    for (const [name, content] of before) home.write(name, content);
    expect((await home.run(['-flush'])).status).toBe(0);
    expect([(await home.spooled()).length, await home.contents('sent-mail'), filesIn(home)]).toEqual([
      1,
      ['Note'],
      [],
    ]);
  });
});

describe('-flush DIR', () => {
  it('sends each message once when several run at once', async () => {
    const smtp = await startSmtp();
    const home = new Home([], [`smtp-server=${smtp.address}`]);
    const recipients = Array.from({ length: 24 }, (_, index) => `user${index}@x.org`);
    recipients.forEach((recipient, index) => spool(home, `m${index}`, recipient));
    const runs = await Promise.all([1, 2, 3].map(() => home.json('-flush', 'in')));
    expect(runs.flat()).toHaveLength(24);
    expect(smtp.received.flatMap((mail) => mail.recipients).sort()).toEqual(recipients.sort());
    expect([filesIn(home, 'in'), home.has('mail/sent-mail')]).toEqual([[], false]);
  });

  it('reports and leaves what it cannot use or is refused, and sends the rest', async () => {
    const smtp = await startSmtp({ refuse: { 'no@x.org': '550 No such user' } });
    const home = new Home([], [`smtp-server=${smtp.address}`]);
    spool(home, 'good', 'bob@x.org');
    spool(home, 'newer', 'bob@x.org', 2);
    spool(home, 'refused', 'no@x.org');
    home.write('in/junk.ctl', 'junk');
    const newer = home.read('in/newer.ctl');
    const { status, stderr } = await home.run(['-flush', 'in']);
    expect([status, smtp.received.length]).toEqual([1, 1]);
    expect(stderr).toMatch(/junk\.ctl[^]*newer\.ctl.*version 2[^]*No such user[^]*3 messages left/);
    expect([home.read('in/newer.ctl'), home.has('in/good.msg')]).toEqual([newer, false]);
    expect(home.read('in/refused.ctl')).toMatch(/Recipient: no@x.org[^]*Daemon-Note: mine/);
    expect((await home.run(['-flush', 'nowhere'])).status).toBe(1);
  });

  it('never sends a spool into itself', async () => {
    const home = new Home([], ['smtp-server=>link']);
    spool(home, 'one', 'bob@x.org');
    symlinkSync('in', home.path('link'));
    expect(await home.run(['-flush', 'in'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('into itself'),
    });
    expect(filesIn(home, 'in')).toEqual(['one.ctl', 'one.msg']);
  });

  it("does not let another directory's control file remove our files", async () => {
    const home = new Home();
    home.write('precious', 'mine');
    const smtp = await startSmtp({ refuse: { 'bob@x.org': '451 Try later' } });
    const args = [...SEND, '-attach_and_delete', 'precious', `-smtp-server=${smtp.address}`];
    await home.run(args, 'text', { XDG_STATE_HOME: home.path('other') });
    await home.run(['-flush', 'other/pinyon/outbox']);
    expect([(await home.spooled()).length, home.has('precious')]).toEqual([1, true]);
  });
});
