import { describe, expect, it } from 'vitest';
import { createServer } from 'node:tls';
import { makeCertificate } from '../../support/certificates.js';
import { lacks } from '../../support/peers.js';
import { tempDirectory } from '../../support/temp.js';
import { expectFailure } from '../contract/harness.js';
import { passwords, serve, startClient } from './support.js';

/** Answers each command by its first word, and gives the commands it heard. */
async function scripted(greeting: string, answers: Record<string, string>) {
  const heard: string[] = [];
  const { port } = await serve((client) => {
    client.write(greeting);
    client.setEncoding('utf8').on('data', (line: string) => {
      heard.push(line.trim());
      client.write(answers[line.split(/\s/)[0]] ?? `-ERR unknown: ${line}`);
    });
  });
  return { port, heard };
}

describe('a line connection', () => {
  it.each([
    ['pop3', '+OK\r\n', { STLS: '+OK\r\n+OK forged\r\n' }],
    ['nntp', '200 hello\r\n', { STARTTLS: '382 go\r\n281 forged\r\n' }],
  ])('refuses what follows the consent to TLS, for %s', async (service, greeting, answers) => {
    const { port } = await scripted(greeting, answers);
    const credentials = passwords('ann', 'secret');
    await expectFailure(
      startClient({ credentials }).open(`{127.0.0.1:${port}/${service}/user=ann}`),
      'tls',
      /tampered/,
    );
    expect(credentials.asked).toBe(0);
  });

  it.each([
    ['/tls', /does not offer STLS/],
    ['/secure', /would be sent unencrypted/],
  ])('asks for no password under %s when there is no TLS', async (flag, message) => {
    const { port } = await scripted('+OK\r\n', {});
    const credentials = passwords('ann', 'secret');
    await expectFailure(startClient({ credentials }).open(`{127.0.0.1:${port}/pop3${flag}}`), 'tls', message);
    expect(credentials.asked).toBe(0);
  });

  it.each([
    ['ann\r\nDELE 1', 'secret'],
    ['ann', 'secret\nDELE 1'],
  ])('sends no line break from %j or %j', async (user, password) => {
    const { port, heard } = await scripted('+OK\r\n', { USER: '+OK\r\n' });
    const client = startClient({ credentials: passwords(user, password) });
    await expectFailure(client.open(`{127.0.0.1:${port}/pop3}`), 'usage', /line break/);
    expect(heard.join()).not.toContain('DELE');
  });

  it('hides a password that the server repeats', async () => {
    const { port } = await scripted('+OK\r\n', { USER: '+OK\r\n' });
    const client = startClient({ credentials: passwords('ann', 'secret') });
    await expectFailure(client.open(`{127.0.0.1:${port}/pop3}`), 'auth', /"unknown: PASS \*\*\*"/);
    expect(client.trace.join()).not.toContain('secret');
  });

  it('does not blame the password for a locked mailbox', async () => {
    const { port } = await scripted('+OK\r\n', { USER: '+OK\r\n', PASS: '-ERR [IN-USE] busy\r\n' });
    const credentials = passwords('ann', 'secret', 'another');
    const opening = startClient({ credentials }).open(`{127.0.0.1:${port}/pop3}`);
    await expect(opening).rejects.toMatchObject({ code: 'refused', temporary: true });
    expect(credentials.asked).toBe(1);
  });

  it.each([
    ['pop3', '* OK IMAP\r\n', 'protocol', /does not speak POP3/],
    ['nntp', '+OK POP\r\n', 'protocol', /does not speak NNTP/],
    ['nntp', '502 Go away\r\n', 'refused', /"Go away"/],
    ['pop3', 'x'.repeat(20_000), 'limit', /too long/],
    ['pop3', '', 'timeout', /add \/ssl/],
  ] as const)('explains a bad greeting (%#)', async (service, greeting, code, message) => {
    const { port } = await scripted(greeting, {});
    const client = startClient(greeting ? {} : { timeoutMs: 100 });
    await expectFailure(client.open(`{127.0.0.1:${port}/${service}}`), code, message);
  });

  it('can be cancelled while the server is silent', async () => {
    const stop = new AbortController();
    const { port } = await serve(() => stop.abort());
    const { store, name } = startClient().at(`{127.0.0.1:${port}/pop3}`);
    await expectFailure(store.open(name, {}, stop.signal), 'cancelled');
  });

  it.skipIf(lacks('openssl'))('names the host when it starts TLS', async () => {
    const names: unknown[] = [];
    const tls = createServer(makeCertificate(tempDirectory()), (socket) => {
      names.push(socket.servername);
      socket.end('-ERR closed\r\n');
    });
    const { port } = await serve((client) => tls.emit('connection', client));
    await expectFailure(
      startClient().open(`{localhost:${port}/pop3/ssl/novalidate-cert}`),
      'network',
      /closed/,
    );
    expect(names).toEqual(['localhost']);
  });
});
