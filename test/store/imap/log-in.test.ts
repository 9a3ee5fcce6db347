import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import tls from 'node:tls';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { CredentialSource } from '../../../src/auth/credentials.js';
import { freePorts, startDovecot } from '../../support/dovecot.js';
import { startFaultProxy } from '../../support/fault-proxy.js';
import { lacks } from '../../support/peers.js';
import { expectFailure, letters } from '../contract/harness.js';
import { passwordOf, storeAt, useDovecot } from './account.js';

/** Gives each password in turn, and records each asking. */
const typing = (...passwords: string[]) => ({
  get: vi.fn<CredentialSource['get']>(async (server, refusals) =>
    refusals < passwords.length ? { user: server.user ?? 'ann', password: passwords[refusals] } : null,
  ),
});

function status(server: string, credentials: CredentialSource, timeoutMs = 20_000, signal?: AbortSignal) {
  const { store, name } = storeAt(server, { credentials, timeoutMs });
  return store.status(name(), signal);
}

/** A server that says `greeting` and no more. */
async function greeter(greeting: string) {
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .resume()
      .write(greeting),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

describe.skipIf(lacks('dovecot-imapd', 'openssl'))('logging in to Dovecot', () => {
  const dovecot = useDovecot({
    settings: 'auth_mechanisms = plain login anonymous cram-md5 xoauth2 oauthbearer',
  });
  const plain = () => `127.0.0.1:${dovecot().port}`;
  const secure = () => `127.0.0.1:${dovecot().tlsPort}`;
  const logInOf = (user: string) =>
    vi.waitFor(() => new RegExp(`Login: user=<${user}>.*`).exec(dovecot().log())![0], 10_000);

  it.each([
    ['/ssl', secure, /PLAIN.*TLS/],
    ['/tls1_2', secure, /TLS/],
    ['/tls', plain, /TLS/],
    ['', plain, /TLS/],
    ['/notls', plain, /secured/],
    ['/tryssl', secure, /TLS/],
    ['/tryssl', plain, /TLS/],
    ['/auth=login', plain, /method=LOGIN/],
    ['/auth=cram-md5', plain, /method=CRAM-MD5/],
    ['/auth=xoauth2', plain, /method=XOAUTH2/],
    ['/auth=oauthbearer', plain, /method=OAUTHBEARER/],
  ])('works with "%s"', async (flags, address, logged) => {
    const user = dovecot().newUser();
    await status(`${address()}${flags}/novalidate-cert/user=${user}`, passwordOf(dovecot()));
    expect(await logInOf(user)).toMatch(logged);
  });

  it('accepts a certificate that is trusted', async () => {
    const connect = tls.connect;
    const ca = readFileSync(dovecot().certPath);
    const trusting = vi
      .spyOn(tls, 'connect')
      .mockImplementation((options, done) => connect({ ...options, ca }, done));
    onTestFinished(() => trusting.mockRestore());
    for (const server of [`${secure()}/ssl`, `${plain()}/tls`]) {
      expect(await status(`${server}/user=ann`, passwordOf(dovecot()))).toMatchObject({ messages: 0 });
    }
  });

  it.each([
    ['/ssl', secure],
    ['/tls', plain],
    ['', plain],
    ['/tryssl', secure],
  ])('asks for no password when the certificate is untrusted, with "%s"', async (flags, address) => {
    const credentials = typing('secret');
    const message = /^The certificate of 127.0.0.1:\d+ is not trusted: it is self-signed.*\/novalidate-cert$/;
    await expectFailure(status(address() + flags, credentials), 'tls', message);
    expect(credentials.get).not.toHaveBeenCalled();
  });

  it('sends no password in clear under /secure', async () => {
    const credentials = typing('secret');
    await expectFailure(status(`${plain()}/notls/secure`, credentials), 'tls', /would be sent unencrypted/);
    expect(credentials.get).not.toHaveBeenCalled();
  });

  it('says when TLS is used on the wrong port, or left out', async () => {
    await expectFailure(status(`${plain()}/ssl`, typing()), 'tls', /does not start with TLS/);
    await expectFailure(status(secure(), typing(), 300), 'timeout', /add \/ssl$/);
  });

  it('tries again after a wrong password, and then says so', async () => {
    expect(await status(`${plain()}/notls`, typing('wrong', dovecot().password))).toMatchObject({
      messages: 0,
    });
    const message = /^Cannot log in to 127.0.0.1:\d+ as ann: wrong user name or password \([^\n]*\)$/;
    await expectFailure(status(`${plain()}/notls`, typing('wrong')), 'auth', message);
  });

  it('logs in for another user, and anonymously', async () => {
    const owner = storeAt(`${plain()}/notls/user=owner`, { credentials: passwordOf(dovecot()) });
    await owner.store.append(owner.name(), letters('a'));
    const server = `${plain()}/notls/user=owner/authuser=${dovecot().masterUser}`;
    expect(await status(server, passwordOf(dovecot()))).toMatchObject({ messages: 1 });
    await expectFailure(
      status(`${plain()}/notls/user=owner/authuser=ann`, passwordOf(dovecot())),
      'auth',
      /as ann/,
    );
    await status(`${plain()}/notls/anonymous`, typing());
    expect(await logInOf('anonymous')).toMatch(/method=ANONYMOUS/);
  });

  it('names a mechanism that cannot be used', async () => {
    const server = await greeter('* OK [CAPABILITY IMAP4rev1 AUTH=PLAIN] Hello\r\n');
    await expectFailure(status(`${server}/auth=xoauth2`, typing()), 'auth', /does not offer XOAUTH2/);
    await expectFailure(status(`${plain()}/notls/auth=gssapi`, typing()), 'auth', /must be one of PLAIN/);
  });

  it('waits for a slow typist, even if the server hangs up, and asks once', async () => {
    const proxy = await startFaultProxy(dovecot().port);
    const credentials = {
      get: vi.fn(async () => {
        // The point is to take longer than the deadline.
        await setTimeout(1200);
        expect(proxy.openConnections()).toBe(1);
        proxy.cut();
        return { user: 'ann', password: dovecot().password };
      }),
    };
    expect(await status(`127.0.0.1:${proxy.port}/notls`, credentials, 1000)).toMatchObject({ messages: 0 });
    expect([proxy.connections, credentials.get.mock.calls.length]).toEqual([2, 1]);
    expect(proxy.commands.map((command) => command.split(' ')[0])).toEqual(['AUTHENTICATE', 'ID', 'STATUS']);
  });

  it('can be cancelled at the password prompt', async () => {
    const controller = new AbortController();
    const get = () => new Promise<never>(() => controller.abort());
    await expectFailure(status(`${plain()}/notls`, { get }, 20_000, controller.signal), 'cancelled');
  });

  it('uses LOGIN where there is no SASL, with any password, and refuses /tls with no STARTTLS', async () => {
    const password = 'pä"ss\\(1)';
    const settings = `passdb {\n driver = static\n args = password=${password}\n}`;
    const other = await startDovecot({ tls: false, settings });
    onTestFinished(() => other.stop());
    const proxy = await startFaultProxy(other.port);
    proxy.rewrite = (answer) => answer.replace(/ AUTH=\w+/g, '');
    await status(`127.0.0.1:${proxy.port}`, typing(password));
    expect(proxy.commands[0]).toMatch(/^LOGIN "ann"/);
    await expectFailure(status(`127.0.0.1:${other.port}/tls`, typing()), 'tls', /does not offer STARTTLS/);
  });
});

describe('a server that cannot be used', () => {
  it('is not there', async () => {
    const [port] = await freePorts(1);
    const message = new RegExp(`^Cannot connect to localhost:${port}: connection refused$`);
    await expectFailure(status(`localhost:${port}`, typing()), 'network', message);
  });

  it('turns us away', async () => {
    await expectFailure(
      status(await greeter('* BYE Closed for repairs\r\n'), typing()),
      'network',
      /repairs/,
    );
  });

  it('greets and says no more', async () => {
    await expectFailure(status(await greeter('* OK Hello\r\n'), typing(), 200), 'timeout');
  });

  it('skips STARTTLS by saying that no log-in is needed', async () => {
    const server = await greeter('* PREAUTH [CAPABILITY IMAP4rev1 STARTTLS] Hello\r\n');
    await expectFailure(status(`${server}/tls`, typing()), 'tls');
    await expectFailure(status(`${server}/secure`, typing()), 'tls');
  });
});
