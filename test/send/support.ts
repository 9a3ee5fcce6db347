import { createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { createTransport } from '../../src/send/choose-transport.js';
import type { DeliveryOptions, SubmitHooks } from '../../src/send/contract.js';
import type { SubmitError } from '../../src/send/report.js';

export const SENT =
  'From: ann@example.org\r\nTo: ben@example.com\r\nSubject: Hello\r\n\r\nOne\r\n.\r\n..two\r\n';
export const DRAFT = `Bcc: cat@example.net\r\nFcc: sent-mail\r\nX-Pinyon-Draft: 1\r\n${SENT}`;
export const RECIPIENTS = ['ben@example.com', 'cat@example.net'];

interface Sending {
  smtpServers?: string[];
  sendmailPath?: string;
  home?: string;
  passwords?: string[];
  timeoutMs?: number;
  sender?: string;
  recipients?: string[];
  message?: string | Uint8Array;
  signal?: AbortSignal;
  onPassword?: () => unknown;
  options?: DeliveryOptions;
  hooks?: SubmitHooks;
}

export function send(options: Sending) {
  const {
    smtpServers = [],
    sendmailPath,
    home = '/nonexistent',
    passwords = [],
    timeoutMs = 20_000,
  } = options;
  const { sender = 'ann@example.org', recipients = RECIPIENTS, message = DRAFT, signal } = options;
  if (smtpServers.length === 0 && !sendmailPath)
    throw new Error("A test must not use the machine's sendmail");
  const credentials = {
    async get(server, refusals) {
      await options.onPassword?.();
      return refusals < passwords.length ? { user: server.user, password: passwords[refusals] } : null;
    },
  };
  const transport = createTransport({ smtpServers, sendmailPath }, { home, credentials, timeoutMs });
  const submission = {
    envelope: { sender, recipients },
    message: Buffer.from(message),
    options: options.options,
  };
  return transport.submit(submission, signal, options.hooks).finally(() => transport.close());
}

export const failureOf = (sending: Promise<unknown>): Promise<SubmitError> =>
  sending.then(
    () => Promise.reject(new Error('It was sent')),
    (error) => error,
  );

/** For faults that a real server will not produce. `fault` sees each line, and returns true to take it over. */
export async function scriptedSmtp(
  fault: (line: string, socket: Socket) => unknown,
  greeting = '220 ready\r\n',
) {
  const lines: string[] = [];
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket);
    let pending = '';
    let inData = false;
    socket.on('error', () => {});
    socket.write(greeting);
    socket.on('data', (chunk) => {
      const complete = (pending + chunk.toString()).split('\r\n');
      pending = complete.pop() ?? '';
      for (const line of complete) {
        lines.push(line);
        if (socket.destroyed || fault(line, socket) || (inData && line !== '.')) continue;
        inData = line === 'DATA';
        if (line.startsWith('EHLO')) socket.write('250-hello\r\n250-AUTH PLAIN\r\n250 PIPELINING\r\n');
        else socket.write(inData ? '354 go on\r\n' : '250 ok\r\n');
      }
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { address: `127.0.0.1:${(server.address() as AddressInfo).port}`, lines };
}
