import { describe, expect, it, onTestFinished } from 'vitest';
import { buildMessage, Mailer, type MailerOptions } from '../../src/index.js';
import { failureOf, scriptedSmtp } from '../send/support.js';
import { startDovecot } from '../support/dovecot.js';
import { startNewsServer } from '../support/news-server.js';
import { lacks } from '../support/peers.js';
import { startSmtp } from '../support/smtp.js';

const LETTER =
  'From: ann@example.org\nTo: ben@example.com, cat@example.net\nSubject: Hello\n\nPrivate words\n.\n';
const states = ({ recipients }) => recipients.map(({ state }) => state);

function mailerWith(options: MailerOptions) {
  const mailer = new Mailer(options);
  onTestFinished(() => mailer.close());
  return mailer;
}

it('retries the same bytes, once, to those who are left', async () => {
  const refuse = { 'ben@example.com': '450 Later', 'gone@example.net': '550 No' };
  const { address, received } = await startSmtp({ refuse });
  const mailer = mailerWith({ servers: address });
  const recipients = ['ben@example.com', 'cat@example.net', 'gone@example.net'];
  const first = await mailer.send(LETTER, { recipients, allOrNothing: false });
  expect(states(first)).toEqual(['deferred', 'accepted', 'refused']);
  refuse['ben@example.com'] = '';
  const second = await mailer.retry(first);
  expect(states(second)).toEqual(['accepted', 'accepted', 'refused']);
  await expect(mailer.retry(first)).rejects.toThrow('Only the latest report');
  expect(await mailer.retry(second)).toBe(second);
  expect(received.map((mail) => mail.recipients)).toEqual([['cat@example.net'], ['ben@example.com']]);
  expect(received[1].message).toEqual(received[0].message);
});

it('will not retry what may have gone', async () => {
  const { address } = await scriptedSmtp((line, socket) => line === '.' && socket.destroy());
  const mailer = mailerWith({ servers: address });
  const { report } = await failureOf(mailer.send(LETTER));
  await expect(mailer.retry(report)).rejects.toThrow('may have gone');
});

it('shares a connection, and makes another when it has died', async () => {
  let resets = 0;
  const { address, lines } = await scriptedSmtp(
    (line, socket) => line === 'RSET' && ++resets === 2 && socket.destroy(),
  );
  const mailer = mailerWith({ servers: address, ehloName: 'desk.example.org' });
  await Promise.all([1, 2, 3].map(() => mailer.send(LETTER)));
  const hello = 'EHLO desk.example.org';
  expect(lines.filter((line) => /^(EHLO|\.$)/.test(line))).toEqual([hello, '.', '.', hello, '.']);
});

it.each(['plain', 'login'])(
  'tells of progress, and traces neither the body nor a %s log-in',
  async (mechanism) => {
    const { address } = await startSmtp({ auth: { user: 'ann', password: 'sesame' } });
    const [sent, stages]: string[][] = [[], []];
    const trace = ({ direction, text }) =>
      direction === 'sent' && sent.push(text.replace(/\d+ bytes/, 'N bytes'));
    const servers = `${address}/user=ann/auth=${mechanism}`;
    const mailer = mailerWith({ servers, ehloName: 'desk', logIn: () => ({ password: 'sesame' }), trace });
    await mailer.send(LETTER, {
      recipients: 'dan@example.com',
      onProgress: ({ stage }) => stages.push(stage),
    });
    expect(stages).toEqual(['connecting', 'logging-in', 'recipient', 'sending']);
    const logIn = mechanism === 'plain' ? ['AUTH PLAIN ***'] : ['AUTH LOGIN ***', '***', '***'];
    const envelope = ['MAIL FROM:<ann@example.org>', 'RCPT TO:<dan@example.com>'];
    expect(sent).toEqual(['EHLO desk', ...logIn, ...envelope, 'DATA', '[N bytes]', '.']);
  },
);

it('supplies, strips, passes, sets, overrides and prohibits headers', async () => {
  const { address, received } = await startSmtp();
  const passed =
    'Received: by a;\r\n\tnow\r\nContent-Type:  text/plain\r\nResent-Date: then\r\nX-Kept: 1\r\n';
  const content = `Return-Path: <a@b>\nOriginal-Recipient: c\n${passed}subject: Old\nX-Mailer: a\n b\n\nText\n`;
  const headers = {
    set: { 'X-Kept': '2', 'X-New': 'one\r\nBcc: two' },
    override: { Subject: 'Né' },
    prohibit: ['x-mailer', 'Message-ID'],
  };
  const options = { from: 'Ann <ann@example.org>', recipients: 'ben@example.com', sender: null, headers };
  await mailerWith({ servers: address }).send(content, options);
  expect(received[0].sender).toBe('');
  expect(received[0].message.toString().replace(/^Date: .*/m, 'Date: D')).toBe(
    `${passed}Subject: =?UTF-8?B?TsOp?=\r\nX-New: one Bcc: two\r\nDate: D\r\nFrom: Ann <ann@example.org>\r\n\r\nText\r\n`,
  );
});

it.each([
  [{}, { headers: { override: { 'Content-Type': 'a/b' } } }, 'always sent as it is'],
  [{}, { headers: { prohibit: ['From'] } }, 'without its From'],
  [{}, { headers: { set: { 'X: a\r\nY': 'b' } } }, 'Bad header name'],
  [{}, { recipients: [] }, 'is empty'],
  [{ ehloName: 'a\r\nRSET' }, {}, 'Bad EHLO name'],
  [{ servers: [' '] }, {}, 'give the Mailer servers'],
  // The next fault in the name is reached, so the service was understood.
  [{ servers: '127.0.0.1:submission/imap' }, {}, '127.0.0.1:587 with /imap'],
])('refuses %j with %j', async (mailerOptions, options, words) => {
  const { address, lines } = await scriptedSmtp(() => false);
  await expect(mailerWith({ servers: address, ...mailerOptions }).send(LETTER, options)).rejects.toThrow(
    words,
  );
  expect(lines).toEqual([]);
});

it.skipIf(lacks('dovecot-submissiond', 'openssl'))("goes through Dovecot's submission server", async () => {
  const relay = await startSmtp({
    refuse: { 'gone@example.net': '550 5.1.1 No such user' },
    server: { hideDSN: false },
  });
  const settings = `hostname = mail.example.org\nsubmission_relay_host = 127.0.0.1
submission_relay_port = ${relay.port}\nsubmission_backend_capabilities = DSN 8BITMIME`;
  const dovecot = await startDovecot({ protocol: 'submission', settings });
  onTestFinished(() => dovecot.stop());
  for (const way of [`${dovecot.port}/tls`, `${dovecot.tlsPort}/ssl`]) {
    const servers = `127.0.0.1:${way}/novalidate-cert/user=ann`;
    const mailer = mailerWith({ servers, logIn: () => ({ password: dovecot.password }) });
    const recipients = { 'ben@example.com': { notify: [], originalAddress: 'b+1@example.com' } };
    const dsn = { return: 'full', envelopeId: 'q4+1', notify: ['success'], recipients } as const;
    const report = await mailer.send(`Bcc: gone@example.net\nFcc: sent\n${LETTER}é\n`, {
      dsn,
      allOrNothing: false,
    });
    expect([states(report), report.unmet]).toEqual([['accepted', 'accepted', 'refused'], []]);
    expect(report.recipients[2]).toMatchObject({ code: 550, text: expect.stringContaining('No such user') });
    const { message, parameters } = relay.received.at(-1)!;
    expect(parameters).toMatchObject({ RET: 'FULL', ENVID: 'q4+1', BODY: '8BITMIME' });
    expect(message.toString()).toMatch(/Private words\r\n\.\r\né\r\n$/);
    expect(message.toString()).not.toMatch(/^(Bcc|Fcc)/m);
    await failureOf(mailer.send(LETTER, { recipients: ['ben@example.com', 'gone@example.net'] }));
  }
  expect(relay.received).toHaveLength(2);
});

describe('posting', () => {
  const article = (newsgroups: string) =>
    buildMessage({
      from: 'ann@example.org',
      bcc: 'cat@example.net',
      newsgroups,
      followupTo: 'poster',
      subject: 'Köln',
      text: 'One\n.\n..two\n',
      headers: [
        ['Fcc', 'sent'],
        ['X-Cursor-Pos', ': 1'],
      ],
    });

  it.skipIf(lacks('inn2', 'openssl'))('reaches INN whole, or brings back its words', async () => {
    const inn = await startNewsServer({ needsLogIn: true });
    onTestFinished(() => inn.stop());
    for (const group of ['a.one', 'a.two']) inn.post(group, []);
    const newsServer = `127.0.0.1:${inn.port}/novalidate-cert`;
    const mailer = mailerWith({ newsServer, logIn: () => ({ user: inn.user, password: inn.password }) });
    const error = await failureOf(mailer.post(await article('a.none')));
    expect(error).toMatchObject({ code: 'refused', temporary: false });
    expect(error.message).toMatch(/441 .*a\.none/);
    expect(states(await mailer.post(await article('a.one, a.two')))).toEqual(['accepted', 'accepted']);
    const posted = inn.posted().map(String);
    expect(posted).toHaveLength(1);
    expect(posted[0]).toMatch(
      /^Newsgroups: a.one,a.two$[^]*^Followup-To: poster$[^]*\n\nOne\n\.\n\.\.two\n$/m,
    );
    expect(posted[0]).not.toMatch(/^(Bcc|Fcc|To|X-Cursor-Pos):/m);
  });

  it.each(['cut', 'cancelled'])('is never repeated when %s after the final dot', async (fault) => {
    const controller = new AbortController();
    let isInArticle = false;
    const { address, lines } = await scriptedSmtp((line, socket) => {
      if (line === '.' && fault === 'cut') socket.destroy();
      else if (line === '.') controller.abort();
      else if (!isInArticle) socket.write(line === 'POST' ? '340 go on\r\n' : '500 what\r\n');
      isInArticle ||= line === 'POST';
      return true;
    }, '200 ready\r\n');
    const posting = mailerWith({ newsServer: address }).post(await article('a.one'), {
      signal: controller.signal,
    });
    const error = await failureOf(posting);
    expect([states(error.report), error.temporary]).toEqual([['unknown'], false]);
    expect(lines.filter((line) => /^(POST|Bcc|Fcc)/.test(line))).toEqual(['POST']);
  });
});
