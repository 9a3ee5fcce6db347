import { appendFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  controlFiles,
  filesIn,
  OUTBOX,
  startFaultySmtp,
  startPostingServer,
} from '../services/outbox/support.js';
import { startDovecot } from '../support/dovecot.js';
import { Home, letter, letters, mboxOf, quit } from '../support/home.js';
import { lacks } from '../support/peers.js';
import { startSmtp } from '../support/smtp.js';

const until = (check: () => void) => vi.waitFor(check, { timeout: 15_000 });
const write = (to: string, subject: string) => `c${to}\r\r\r${subject}\rText\x18`;

describe('sending in the background', () => {
  it('lets the user read on, marks the original only once sent, and makes quitting wait', async () => {
    const smtp = await startFaultySmtp();
    smtp.isStalled = true;
    const home = new Home(letters(2), [`smtp-server=${smtp.address}`]);
    const pine = await home.index();
    pine.type('rnYes.\x18yn\r');
    await pine.waitFor(/Outbox: 1 sending[^]*Text of Note 2/);
    expect(await home.contents()).not.toContainEqual(expect.stringContaining('Answered'));
    pine.press('q', 'y');
    await pine.waitFor('Sending mail');
    smtp.resume();
    expect(await pine.waitForExit()).toMatchObject({ exitCode: 0 });
    expect([smtp.received.length, filesIn(home), (await home.contents())[0]]).toEqual([
      1,
      [],
      'Note 1 \\Answered',
    ]);
  });

  it('says what is still queued, and tries again at the next start and after a while', async () => {
    const refuse: Record<string, string> = { 'bob@x.org': '451 Greylisted' };
    const smtp = await startSmtp({ refuse });
    const home = new Home(letters(1), [`smtp-server=${smtp.address}`]);
    const first = home.start(['-subject', 'Later', 'bob@x.org']);
    await first.waitFor('Message Text');
    first.press('^X', 'y');
    await first.waitFor(/Greylisted[^]*1 message is still in the outbox. Quit anyway/);
    first.press('y');
    await first.waitForExit();

    const second = await home.index();
    await second.waitFor(/Outbox: 1 waiting[^]*Greylisted/);
    delete refuse['bob@x.org'];
    await until(() => expect(second.text()).toContain('Message sent and copied to "sent-mail"'));
    expect([smtp.received.length, second.text().includes('Outbox')]).toEqual([1, false]);
  });

  it('never interrupts another draft with a refusal, and lets the outbox screen edit and drop', async () => {
    let answer = () => {};
    const onRcptTo = ({ address }, _session, done) => {
      const refuse = () => done(Object.assign(new Error('No such user'), { responseCode: 550 }));
      if (address === 'slow@x.org') answer = refuse;
      else if (address === 'no@x.org') refuse();
      else done();
    };
    const smtp = await startSmtp({ server: { onRcptTo } });
    const home = new Home(letters(1), [`smtp-server=${smtp.address}`]);
    const pine = await home.index();
    const unanswered = answer;
    pine.type(`${write('slow@x.org', 'First')}ycno@x.org\r\r\rSecond`);
    await pine.waitFor('Subject : Second');
    await until(() => expect(answer).not.toBe(unanswered));
    answer();
    await pine.waitFor(/Subject : Second[^]*No\s+such\s+user[^]*"First" waits in the outbox/);
    pine.type('\x18ymu');
    await pine.waitFor(/refused .*First\n *refused .*Second/);

    pine.press('e');
    await pine.waitFor('Subject : First');
    pine.type('\x19\x19');
    pine.press('Up', 'Up', 'Up', 'Up', '^A', '^K');
    pine.type('bob@x.org\x18y');
    await pine.waitFor(/Outbox: 1 refused[^]*Message sent/);
    pine.press('d', 'y');
    await pine.waitFor('The outbox is empty');
    expect([smtp.received.map(({ recipients }) => recipients), filesIn(home)]).toEqual([[['bob@x.org']], []]);
    expect(await home.contents('~/dead.letter')).toEqual(['Second']);
  });

  it('asks when it is unknown whether the message went', async () => {
    const smtp = await startFaultySmtp();
    smtp.afterDot = 'silence';
    const home = new Home(letters(1), [`smtp-server=${smtp.address}`]);
    const first = await home.index();
    first.type(`${write('bob@x.org', 'Doubt')}y`);
    await until(() => expect(smtp.received).toHaveLength(1));
    first.kill('SIGKILL');
    await first.waitForExit();

    smtp.afterDot = 'cut';
    const pine = home.start();
    await pine.waitFor('"Doubt" may or may not have been sent. Send it again?');
    pine.press('Return', 'u', 'r', 'y');
    await until(() => expect(controlFiles(home)[0]).toContain('"unknown"'));
    await pine.waitFor(/in doubt .*Doubt[^]*waits in the outbox/);
    pine.press('r', 'k');
    await pine.waitFor('"Doubt" is copied to "sent-mail"');
    expect([smtp.received.length, filesIn(home), await home.contents('sent-mail')]).toEqual([
      2,
      [],
      ['Doubt'],
    ]);
  });

  it('asks for a password at ^X or on R, and never by itself', async () => {
    const refuse: Record<string, string> = { 'bob@x.org': '451 Try later' };
    const smtp = await startSmtp({
      security: 'starttls',
      auth: { user: 'alice', password: 'right' },
      refuse,
    });
    const home = new Home(letters(1), [`smtp-server=${smtp.address}/user=alice/novalidate-cert`]);
    const first = await home.index();
    first.type(`${write('bob@x.org', 'Locked')}y`);
    await first.waitFor(/Subject : Locked[^]*ENTER PASSWORD/);
    first.type('wrong\r');
    await first.waitFor(/Subject : Locked[^]*Wrong\s+user\s+name/);
    first.type('\x18yright\r');
    await first.waitFor('Try later');
    await quit(first, 'y');

    delete refuse['bob@x.org'];
    const pine = await home.index();
    await pine.waitFor('Outbox: 1 needs password');
    expect(pine.text()).not.toContain('ENTER PASSWORD');
    pine.type('mur');
    await pine.waitFor('ENTER PASSWORD');
    pine.type('right\r');
    await pine.waitFor('Message sent');
    expect(smtp.received).toHaveLength(1);
  });

  it('asks before sending a postponed draft that is queued already, and lets it go only once sent', async () => {
    const refuse: Record<string, string> = { 'bob@x.org': '451 Greylisted' };
    const smtp = await startSmtp({ refuse });
    const home = new Home(letters(1), [`smtp-server=${smtp.address}`]);
    const pine = await home.index();
    pine.type('cbob@x.org\r\r\rShelved\rText\x0fcy\x18y');
    await pine.waitFor('Greylisted');
    pine.type('cy\x18y');
    await pine.waitFor('already in the outbox');
    delete refuse['bob@x.org'];
    pine.press('n');
    await until(() => expect([smtp.received.length, home.has('mail/postponed-msgs')]).toEqual([1, false]));
  });

  it('keeps the composer open until it is done when the outbox cannot be written', async () => {
    const refuse: Record<string, string> = { 'bob@x.org': '451 Try later' };
    const smtp = await startSmtp({ refuse });
    const home = new Home(letters(1), [`smtp-server=${smtp.address}`]);
    home.write(OUTBOX, 'in the way');
    const pine = await home.index();
    pine.type(`${write('bob@x.org', 'Direct')}y`);
    await pine.waitFor(/Subject : Direct[^]*Try later/);
    delete refuse['bob@x.org'];
    pine.press('^X', 'y');
    await pine.waitFor(/MESSAGE INDEX[^]*Message sent and copied/);
    expect(smtp.received).toHaveLength(1);
  });
});

it('offers a priority, a receipt and delivery notifications at the send prompt', async () => {
  const home = new Home(letters(1), ['feature-list=enable-delivery-status-notification']);
  const pine = await home.index();
  pine.type(`${write('bob@x.org', 'Urgent')}pn\rrddh`);
  await pine.waitFor('Send message (Priority=High, read receipt, DSN requested[FS-Hdrs])?');
  pine.press('y');
  await pine.waitFor('Message sent');
  const [{ raw }] = await home.spooled();
  expect(raw).toMatch(/^X-Priority: 2 \(High\)\r\nDisposition-Notification-To: alice@example.org/m);
  expect(controlFiles(home, 'spool')[0]).toMatch(/DSN-Return: headers\nDSN-Notify: FAILURE,SUCCESS\n$/);
});

it('posts news once, after asking, even if the mail that goes with it is refused at first', async () => {
  const news = await startPostingServer();
  const refuse: Record<string, string> = { 'bob@x.org': '550 No such user' };
  const smtp = await startSmtp({ refuse });
  const home = new Home(letters(1), [`smtp-server=${smtp.address}`, `nntp-server=${news.address}`]);
  home.write('mail/postponed-msgs', mboxOf([letter('Both', { To: 'bob@x.org', Newsgroups: 'misc.test' })]));
  const pine = await home.index();
  pine.type('cy\x18y');
  await pine.waitFor('Really post?');
  pine.press('y');
  await pine.waitFor(/Subject : Both[^]*went to misc.test only/);
  delete refuse['bob@x.org'];
  pine.press('^X', 'y');
  await pine.waitFor('Message sent');
  expect([news.articles.length, smtp.received.length]).toEqual([1, 1]);

  const quiet = new Home(letters(1), [`nntp-server=${news.address}`, 'feature-list=quell-extra-post-prompt']);
  quiet.write('mail/postponed-msgs', mboxOf([letter('Only', { To: null, Newsgroups: 'misc.test' })]));
  const poster = await quiet.index();
  poster.type('cy\x18y');
  await poster.waitFor('Message posted and copied to "sent-mail"');
  expect([news.articles.length, await quiet.spooled()]).toEqual([2, []]);
});

it.skipIf(lacks('dovecot-imapd'))(
  "asks for the sent copy's password only once the user is waiting",
  async () => {
    const dovecot = await startDovecot();
    onTestFinished(() => dovecot.stop());
    const sent = `{127.0.0.1:${dovecot.port}/tls/novalidate-cert/user=${dovecot.newUser()}}Copies`;
    const home = new Home(letters(1), [`default-fcc=${sent}`]);
    const pine = await home.index();
    pine.type(`${write('bob@x.org', 'Remote')}y`);
    await pine.waitFor(/Outbox: 1 copy to file[^]*Message sent/);
    expect(pine.text()).not.toContain('ENTER PASSWORD');
    pine.press('q', 'y');
    await pine.waitFor('ENTER PASSWORD');
    pine.type(`${dovecot.password}\r`);
    await pine.waitForExit();
    const copies = await home.json('-list', '-f', sent, `-password-command=echo '${dovecot.password}'`);
    expect([copies.length, (await home.spooled()).length, filesIn(home)]).toEqual([1, 1, []]);
  },
);

it('works as EMSD Pine is set up, beside a daemon', async () => {
  const home = new Home();
  const [inbox, submitted] = [home.path('emsd/mbox/201.022'), home.path('emsd/submitNew')];
  home.write('emsd/mbox/201.022', '');
  home.write(
    '.pinerc.emsd',
    `personal-name=201.022\nuser-id=201.022\nuser-domain=emsd.example.org\nnntp-server=\n` +
      `smtp-server=>${submitted}\ninbox-path=${inbox}\nmail-check-interval=0\n`,
  );
  const pine = home.start(['-p', '.pinerc.emsd', '-i']);
  await pine.waitFor('MESSAGE INDEX');
  appendFileSync(inbox, mboxOf([letter('Paged', { To: '201.022@emsd.example.org' })]));
  pine.press('^L');
  await pine.waitFor(/1 .*Bob Baker.*Paged/);
  pine.type('rnOn my way.\x18y');
  await pine.waitFor('Message sent and copied to "sent-mail"');
  await quit(pine);
  expect(controlFiles(home, 'emsd/submitNew')).toEqual([expect.not.stringContaining('Pinyon')]);

  const smtp = await startSmtp();
  const flush = ['-p', '.pinerc.emsd', '-flush', submitted];
  expect((await home.run(flush)).status).toBe(1);
  expect((await home.run([...flush, `-smtp-server=${smtp.address}`])).status).toBe(0);
  expect(smtp.received).toMatchObject([
    { sender: '201.022@emsd.example.org', recipients: ['bob@example.org'] },
  ]);
  expect([filesIn(home, 'emsd/submitNew'), await home.contents(inbox)]).toEqual([[], ['Paged \\Answered']]);
});
