import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { DeliveryOptions } from '../../src/send/contract.js';
import { stuffedChunks } from '../../src/send/dot-stuffing.js';
import { loadSpooled, readSpool, removeSpooled, updateSpooled, writeSpool } from '../../src/send/spool.js';
import { UnknownOutcomeError } from '../../src/send/unknown-outcome.js';
import { startSmtp } from '../support/smtp.js';
import { tempDirectory } from '../support/temp.js';
import { failureOf, RECIPIENTS, scriptedSmtp, send, SENT } from './support.js';

const OPTIONS: DeliveryOptions = {
  dsn: {
    return: 'headers',
    envelopeId: 'q4 a+b=c',
    notify: ['success', 'delay'],
    recipients: { 'cat@example.net': { notify: [], originalAddress: 'kät+x@example.net' } },
  },
  deliverBy: { seconds: 600, mode: 'return', trace: true },
  allOrNothing: false,
};

const offering = (...extensions: string[]) =>
  scriptedSmtp(
    (line, socket) =>
      line.startsWith('EHLO') &&
      socket.write(`250-hi\r\n${extensions.map((name) => `250-${name}\r\n`).join('')}250 HELP\r\n`),
  );
const states = ({ recipients }) => recipients.map(({ state }) => state);

function fakeSendmail() {
  const directory = tempDirectory();
  const path = join(directory, 'sendmail');
  writeFileSync(path, `#!/bin/sh\nprintf '%s\\n' "$@" >"$0.arguments"\ncat >"$0.message"\n`, { mode: 0o755 });
  return {
    path,
    ran: () => existsSync(`${path}.arguments`),
    read: (what) => readFileSync(`${path}.${what}`, 'utf8'),
  };
}

describe('delivery options', () => {
  it('are written as the RFCs have them', async () => {
    const { address, lines } = await offering('DSN', 'deliverby 60');
    expect((await send({ smtpServers: [address], options: { ...OPTIONS, sender: null } })).unmet).toEqual([]);
    expect(lines.slice(1, 4)).toEqual([
      'MAIL FROM:<> RET=HDRS ENVID=q4+20a+2Bb+3Dc BY=600;RT',
      'RCPT TO:<ben@example.com> NOTIFY=SUCCESS,DELAY',
      'RCPT TO:<cat@example.net> NOTIFY=NEVER ORCPT=utf-8;k\\x{E4}t\\x{2B}x@example.net',
    ]);
  });

  it('are left out and reported where they are not offered', async () => {
    const { address, lines } = await offering();
    expect((await send({ smtpServers: [address], options: OPTIONS })).unmet).toEqual(['DSN', 'DELIVERBY']);
    expect(lines.slice(1, 3)).toEqual(['MAIL FROM:<ann@example.org>', 'RCPT TO:<ben@example.com>']);
  });

  it('do not promise a time that the server cannot keep', async () => {
    const { address } = await offering('DELIVERBY 900');
    await expect(send({ smtpServers: [address], options: OPTIONS })).rejects.toThrow('at least 900');
  });

  it('reach sendmail as far as it has options for them, and private headers do not', async () => {
    const sendmail = fakeSendmail();
    const report = await send({ sendmailPath: `${sendmail.path} -t`, options: OPTIONS });
    expect(sendmail.read('arguments').trim().split('\n').join(' ')).toBe(
      `-oi -f ann@example.org -N success,delay -R hdrs -V q4+20a+2Bb+3Dc -- ${RECIPIENTS.join(' ')}`,
    );
    expect(sendmail.read('message')).toBe(SENT.replaceAll('\r', ''));
    expect([report.unmet, states(report)]).toEqual([
      ['DSN', 'DELIVERBY'],
      ['accepted', 'accepted'],
    ]);
  });

  it('come back from a spool', async () => {
    const directory = tempDirectory();
    await send({ smtpServers: [`>${directory}`], options: OPTIONS });
    const [entry] = (await readSpool(directory)).entries;
    const envelope = { sender: 'ann@example.org', recipients: RECIPIENTS };
    expect(await loadSpooled(entry)).toEqual({ envelope, message: Buffer.from(SENT), options: OPTIONS });
    await updateSpooled({ ...entry, extra: [['Tries', '2']] });
    expect((await readSpool(directory)).entries[0].extra).toEqual([['Tries', '2']]);
    await removeSpooled(entry);
    expect(readdirSync(directory)).toEqual([]);
  });

  it.each<DeliveryOptions>([
    { sender: 'a@b\r\nRSET' },
    { dsn: { envelopeId: 'a\r\nRSET' } },
    { dsn: { return: 'full\r\nRSET' as never } },
    { dsn: { notify: ['delay\r\nRSET' as never] } },
    { dsn: { recipients: { 'ben@example.com': { notify: ['\nRSET' as never] } } } },
    { dsn: { recipients: { 'ben@example.com': { originalAddress: 'a@b\nRecipient: c@d' } } } },
    { deliverBy: { seconds: '1\r\nRSET' as never, mode: 'return' } },
    { deliverBy: { seconds: 1, mode: 'N\r\nRSET' as never } },
  ])('with a line break, as in %j, reach no transport', async (options) => {
    const [{ address, lines }, sendmail, spool] = [await offering('DSN'), fakeSendmail(), tempDirectory()];
    for (const route of [
      { smtpServers: [address] },
      { smtpServers: [`>${spool}`] },
      { sendmailPath: sendmail.path },
    ]) {
      expect((await failureOf(send({ ...route, options }))).code).toBe('usage');
    }
    expect([lines, sendmail.ran(), readdirSync(spool)]).toEqual([[], false, []]);
  });
});

describe("another program's spool", () => {
  it('may have CRLF, and a damaged entry hides no other', async () => {
    const directory = tempDirectory();
    const submission = { envelope: { sender: '', recipients: RECIPIENTS }, message: Buffer.from(SENT) };
    const { name } = await writeSpool(directory, submission);
    const control = readFileSync(join(directory, `${name}.ctl`), 'utf8');
    writeFileSync(join(directory, `${name}.ctl`), `\ufeff${control.replaceAll('\n', '\r\n')}`);
    writeFileSync(join(directory, 'a.ctl'), control.replace('Version: 1', 'Version: 2'));
    writeFileSync(join(directory, 'b.ctl'), control.replace('File: ', 'File: ../'));
    const { entries, problems } = await readSpool(directory);
    expect(entries).toMatchObject([{ envelope: submission.envelope }]);
    expect(problems.map(({ message }) => message).join()).toMatch(
      /a.ctl: it is version 2.*b.ctl: its Message-File/,
    );
    writeFileSync(join(directory, `${name}.msg`), 'cut');
    await expect(loadSpooled(entries[0])).rejects.toThrow('it has 3 bytes');
  });
});

describe('the report', () => {
  it('calls nobody accepted when the message did not go', async () => {
    const { address } = await startSmtp({ refuse: { 'cat@example.net': '550 5.1.1 No such user' } });
    expect((await failureOf(send({ smtpServers: [address] }))).report).toMatchObject({
      sender: { state: 'accepted', code: 250 },
      recipients: [
        { state: 'unsent' },
        { state: 'refused', code: 550, enhancedCode: '5.1.1', text: 'No such user' },
      ],
      message: { state: 'unsent' },
    });
  });

  it.each([
    ['MAIL', '553 5.7.1 Not yours', 'refused'],
    ['DATA', '451 4.3.0 Busy', 'deferred'],
    ['.', '554 5.7.0 Spam', 'refused'],
    ['.', '421 4.3.2 Going down', 'deferred'],
    ['.', 'what?', 'unknown'],
    ['DATA', '250 ok', 'unsent'],
  ])('passes an answer at %s of "%s" on to every recipient', async (verb, reply, state) => {
    const { address } = await scriptedSmtp(
      (line, socket) => line.split(' ')[0] === verb && socket.write(`${reply}\r\n`),
    );
    const error = await failureOf(send({ smtpServers: [address] }));
    expect(states(error.report)).toEqual([state, state]);
    expect([error.temporary, error instanceof UnknownOutcomeError]).toEqual([
      state === 'deferred',
      state === 'unknown',
    ]);
  });

  it('does not offer the next server a recipient that was refused for good', async () => {
    const first = await startSmtp({
      refuse: { 'ben@example.com': '550 No', 'cat@example.net': '450 Later' },
    });
    const second = await startSmtp();
    const report = await send({
      smtpServers: [first.address, second.address],
      options: { allOrNothing: false },
    });
    expect(states(report)).toEqual(['refused', 'accepted']);
    expect(second.received).toMatchObject([{ recipients: ['cat@example.net'] }]);
  });

  it('keeps to all or nothing when the link breaks after a refusal', async () => {
    const first = await scriptedSmtp((line, socket) =>
      line.includes('<ben@') ? socket.write('550 No\r\n') : line.includes('<cat@') && socket.destroy(),
    );
    const second = await startSmtp();
    const error = await failureOf(send({ smtpServers: [first.address, second.address] }));
    expect([states(error.report), second.received]).toEqual([['refused', 'unsent'], []]);
  });

  it('has each address as it was given', async () => {
    const { address, lines } = await offering('DSN');
    const recipients = ['ben@bücher.example', 'ben@BÜCHER.example'];
    const options = { dsn: { recipients: { [recipients[1]]: { notify: [] } } } };
    const report = await send({ smtpServers: [address], recipients, options });
    expect(report.recipients).toMatchObject(recipients.map((address) => ({ address, state: 'accepted' })));
    expect(lines.filter((line) => line.startsWith('RCPT'))).toEqual([
      'RCPT TO:<ben@xn--bcher-kva.example> NOTIFY=NEVER',
    ]);
  });
});

describe('the point of no return', () => {
  it('is not passed when the server objects in the middle of the message', async () => {
    const { address, lines } = await scriptedSmtp(
      (line, socket) => line === 'One' && socket.write('552 5.3.4 Too big\r\n'),
    );
    const message = SENT + `${'a'.repeat(900)}\r\n`.repeat(10_000);
    const { report } = await failureOf(send({ smtpServers: [address], message }));
    expect(report.message).toMatchObject({ state: 'refused', code: 552, text: 'Too big' });
    expect(lines.includes('.')).toBe(false);
  });

  it('is not passed on any transport if the hook fails', async () => {
    const [{ address, received }, sendmail, spool] = [await startSmtp(), fakeSendmail(), tempDirectory()];
    let calls = 0;
    const hooks = { onCommit: () => Promise.reject(new Error(`full ${++calls}`)) };
    const routes = [
      [address, `>${spool}`],
      [`>${spool}`, address],
    ].map((smtpServers) => ({ smtpServers }));
    for (const route of [...routes, { sendmailPath: sendmail.path }]) {
      expect(states((await failureOf(send({ ...route, hooks }))).report)).toEqual(['unsent', 'unsent']);
    }
    expect([calls, received, sendmail.ran(), readdirSync(spool)]).toEqual([3, [], false, []]);
  });

  it('is not passed after a cancel during the hook', async () => {
    const { address, received } = await startSmtp();
    const controller = new AbortController();
    const hooks = { onCommit: async () => controller.abort() };
    const error = await failureOf(send({ smtpServers: [address], hooks, signal: controller.signal }));
    expect([error.code, received]).toEqual(['cancelled', []]);
  });
});

it('stuffs a dot at a line start wherever a chunk ends', () => {
  for (let padding = 65_532; padding <= 65_536; padding++) {
    const text = `.${'a'.repeat(padding - 1)}.\r\n.\r\n`;
    const chunks = Array.from(stuffedChunks(Buffer.from(text)), ({ chunk }) => chunk);
    expect(Buffer.concat(chunks).toString() === `.${text.slice(0, -3)}..\r\n`).toBe(true);
  }
});
