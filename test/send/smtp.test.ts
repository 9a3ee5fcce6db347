import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { UnknownOutcomeError } from '../../src/send/unknown-outcome.js';
import { lacks } from '../support/peers.js';
import { smtpReply, startSmtp } from '../support/smtp.js';
import { failureOf, RECIPIENTS, scriptedSmtp, send, SENT } from './support.js';

const auth = { user: 'ann', password: 'sésame' };

async function deadAddress() {
  const server = await startSmtp();
  await server.stop();
  return server.address;
}

describe('a transaction', () => {
  it('delivers to blind recipients too, without their header, and with dots intact', async () => {
    const { address, received } = await startSmtp();
    await send({ smtpServers: [address] });
    expect(received).toMatchObject([{ sender: 'ann@example.org', recipients: RECIPIENTS }]);
    expect(received[0].message.toString()).toBe(SENT);
  });

  it('sends a message of many chunks whole, from the null sender', async () => {
    const { address, received } = await startSmtp();
    const message = SENT + '.a line with a dot\r\n'.repeat(10_000);
    await send({ smtpServers: [address], message, sender: '' });
    expect(received[0].sender).toBe('');
    expect(received[0].message.equals(Buffer.from(message))).toBe(true);
  });

  it.each([
    ['550 5.1.1 No such user', false],
    ['450 4.2.0 Greylisted', true],
  ])('goes to nobody when one recipient gets %s', async (reply, temporary) => {
    const { address, received } = await startSmtp({ refuse: { 'cat@example.net': reply } });
    const error = await failureOf(send({ smtpServers: [address] }));
    expect(error).toMatchObject({ code: 'refused', temporary });
    expect(error.message).toBe(`Not sent: ${address} refused cat@example.net: ${reply}`);
    expect(received).toEqual([]);
  });

  it('never says DATA after a refusal, even under PIPELINING, and puts a long reply on one line', async () => {
    const { address, lines } = await scriptedSmtp(
      (line, socket) => line.includes('<ben@') && socket.write('550-5.1.1 No such\r\n550 5.1.1 user\r\n'),
    );
    const error = await failureOf(send({ smtpServers: [address] }));
    expect(error.message).toMatch(/ben@example.com: 550 5.1.1 No such user$/);
    expect(lines).not.toContain('DATA');
  });

  it('reports a refusal of the content as certain', async () => {
    const onData = (stream, _session, done) => stream.resume().on('end', () => done(smtpReply('554 Spam')));
    const { address } = await startSmtp({ server: { onData } });
    const error = await failureOf(send({ smtpServers: [address] }));
    expect(error.message).toBe(`Not sent: ${address} refused the message: 554 Spam`);
  });

  it('declares size, 8-bit text and an international address', async () => {
    const { address, received } = await startSmtp({ server: { size: 1000 } });
    const message = Buffer.from(`${SENT}é\r\n`);
    await send({ smtpServers: [address], message, recipients: ['josé@example.com'] });
    expect(received[0].parameters).toEqual({
      SIZE: String(message.length),
      BODY: '8BITMIME',
      SMTPUTF8: true,
    });
    expect(received[0].recipients).toEqual(['josé@example.com']);
  });

  it.each([
    [{ size: 20 }, {}, /too large: \d+ bytes, and .* takes 20 at most/],
    [{ hide8BITMIME: true }, { message: `${SENT}é` }, /lacks 8BITMIME/],
    [{ hideSMTPUTF8: true }, { recipients: ['josé@example.com'] }, /josé@example.com: it lacks SMTPUTF8/],
  ])('sends nothing that a server with %o cannot take', async (server, sending, words) => {
    const { address, received } = await startSmtp({ server });
    await expect(send({ smtpServers: [address], ...sending })).rejects.toThrow(words);
    expect(received).toEqual([]);
  });
});

describe('a broken link', () => {
  it.each(['MAIL', 'RCPT', 'DATA'])('at %s has sent nothing, so the next server is tried', async (verb) => {
    const first = await scriptedSmtp((line, socket) => line.startsWith(verb) && socket.destroy());
    const second = await startSmtp();
    expect(await failureOf(send({ smtpServers: [first.address] }))).toMatchObject({
      message: `Not sent: the connection to ${first.address} was cut`,
      temporary: true,
    });
    await send({ smtpServers: [first.address, second.address] });
    expect(second.received).toHaveLength(1);
  });

  it.each([
    ['cut', (socket) => socket.destroy(), /was cut/],
    ['silent', () => true, /did not answer in time/],
    ['cancelled', (_socket, controller) => controller.abort() ?? true, /cancelled before/],
  ])(
    '%s after the final dot leaves the outcome unknown, and is not sent again',
    async (name, fault, words) => {
      const controller = new AbortController();
      const first = await scriptedSmtp((line, socket) => line === '.' && fault(socket, controller));
      const second = await startSmtp();
      const smtpServers = [first.address, second.address];
      const timeoutMs = name === 'silent' ? 400 : undefined;
      const error = await failureOf(send({ smtpServers, timeoutMs, signal: controller.signal }));
      expect(error).toBeInstanceOf(UnknownOutcomeError);
      expect(error.message).toMatch(/^It is unknown whether the message was sent/);
      expect(error.message).toMatch(words);
      expect(error.temporary).toBe(false);
      expect(second.received).toEqual([]);
    },
  );

  it('times out on a server that never greets', async () => {
    const { address } = await scriptedSmtp(() => true, '');
    expect(await failureOf(send({ smtpServers: [address], timeoutMs: 50 }))).toMatchObject({
      code: 'timeout',
      message: `Cannot connect to ${address}: no answer in time`,
    });
  });

  it.each(['EHLO', 'RCPT'])('is cancelled at %s, and no other server is tried', async (verb) => {
    const controller = new AbortController();
    const first = await scriptedSmtp((line) => line.startsWith(verb) && (controller.abort() ?? true));
    const second = await startSmtp();
    const sending = send({ smtpServers: [first.address, second.address], signal: controller.signal });
    expect((await failureOf(sending)).code).toBe('cancelled');
    expect(second.received).toEqual([]);
  });
});

describe('the list of servers', () => {
  it('passes over one that is dead and one that turns us away', async () => {
    const rude = await scriptedSmtp(() => true, '554 Go away\r\n');
    const [good, spare] = [await startSmtp(), await startSmtp()];
    await send({ smtpServers: [await deadAddress(), rude.address, good.address, spare.address] });
    expect([good.received.length, spare.received.length]).toEqual([1, 0]);
  });

  it('stops at a refusal for good', async () => {
    const first = await startSmtp({ refuse: { 'ben@example.com': '550 No' } });
    const second = await startSmtp();
    await expect(send({ smtpServers: [first.address, second.address] })).rejects.toThrow('550 No');
    expect(second.received).toEqual([]);
  });

  it('names every failure', async () => {
    const rude = await scriptedSmtp(() => true, '554 Go away\r\n');
    const dead = await deadAddress();
    expect(await failureOf(send({ smtpServers: [dead, rude.address] }))).toMatchObject({
      message: `Cannot connect to ${dead}: connection refused; ${rude.address} turned the connection down: 554 Go away`,
      temporary: true,
    });
  });
});

describe('logging in', () => {
  it('asks again after a wrong password', async () => {
    const { address, received, logins } = await startSmtp({ auth });
    await send({ smtpServers: [`${address}/user=ann`], passwords: ['wrong', auth.password] });
    expect(logins.map(({ password }) => password)).toEqual(['wrong', auth.password]);
    expect(received).toMatchObject([{ user: 'ann' }]);
  });

  it("gives the server's words when the passwords run out", async () => {
    const { address } = await startSmtp({ auth });
    expect(
      await failureOf(send({ smtpServers: [`${address}/user=ann`], passwords: ['wrong'] })),
    ).toMatchObject({
      code: 'auth',
      message: `${address} refused the log-in of ann: 535 Wrong user name or password`,
    });
  });

  it('does not take a passing fault for a wrong password', async () => {
    const { address, lines } = await scriptedSmtp(
      (line, socket) => line.startsWith('AUTH') && socket.write('454 Later\r\n'),
    );
    const error = await failureOf(send({ smtpServers: [`${address}/user=ann`], passwords: ['a', 'b'] }));
    expect(error.temporary).toBe(true);
    expect(lines.filter((line) => line.startsWith('AUTH'))).toHaveLength(1);
  });

  it('connects again when the server hangs up while the password is typed', async () => {
    let link;
    const { address, lines } = await scriptedSmtp((_line, socket) => void (link = socket));
    const onPassword = () => once(link.end('421 Idle too long\r\n'), 'close');
    await send({ smtpServers: [`${address}/user=ann`], passwords: ['a'], onPassword });
    expect(lines.filter((line) => /^(EHLO|DATA)/.test(line))).toHaveLength(3);
  });

  it('follows /auth and /authuser', async () => {
    const { address, logins } = await startSmtp({ auth });
    const passwords = [auth.password];
    await send({ smtpServers: [`${address}/user=ann/auth=login`], passwords });
    await send({ smtpServers: [`${address}/user=boss/authuser=ann`], passwords });
    expect(logins).toMatchObject([{ method: 'LOGIN' }, { method: 'PLAIN', user: 'ann', actingFor: 'boss' }]);
    await expect(send({ smtpServers: [`${address}/user=ann/auth=gssapi`], passwords })).rejects.toThrow(
      'GSSAPI cannot be used with it, only PLAIN, LOGIN',
    );
  });

  it('says to add /user when the server wants a log-in', async () => {
    const { address } = await startSmtp({ auth });
    await expect(send({ smtpServers: [address] })).rejects.toThrow(/530 .*add \/user=/);
  });

  it('neither asks for nor sends a password that would go in clear', async () => {
    const { address, logins } = await startSmtp({ auth });
    const onPassword = () => Promise.reject(new Error('asked'));
    await expect(send({ smtpServers: [`${address}/user=ann/secure`], onPassword })).rejects.toThrow(
      'unencrypted',
    );
    expect(logins).toEqual([]);
  });
});

describe.skipIf(lacks('openssl'))('encryption', () => {
  it.each([
    ['tls', '/ssl', true],
    ['tls', '/tryssl', true],
    ['starttls', '/tls', true],
    ['starttls', '', true],
    ['starttls', '/tryssl', true],
    ['starttls', '/notls', false],
  ] as const)('to a %s server with "%s"', async (security, flag, encrypted) => {
    const { address, received } = await startSmtp({ security, auth });
    await send({ smtpServers: [`${address}${flag}/novalidate-cert/user=ann`], passwords: [auth.password] });
    expect(received).toMatchObject([{ encrypted, user: 'ann' }]);
  });

  it.each([
    ['tls', '/ssl'],
    ['tls', '/tryssl'],
    ['starttls', ''],
  ] as const)('refuses the untrusted certificate of a %s server with "%s"', async (security, flag) => {
    const { address, received } = await startSmtp({ security });
    await expect(send({ smtpServers: [address + flag] })).rejects.toThrow(/self-signed.*\/novalidate-cert/);
    expect(received).toEqual([]);
  });

  it.each([
    ['/tls', /does not offer STARTTLS/],
    ['/ssl', /does not start with TLS/],
  ])('sends nothing in clear under %s', async (flag, words) => {
    const { address, received } = await startSmtp();
    await expect(send({ smtpServers: [address + flag] })).rejects.toThrow(words);
    expect(received).toEqual([]);
  });
});
