import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';
import { makeCertificate } from './certificates.js';
import { tempDirectory } from './temp.js';

export interface SmtpOptions {
  /** TLS from the first byte, or STARTTLS on offer, with a self-signed certificate. Neither if not given. */
  security?: 'tls' | 'starttls';
  /** Demands this log-in. */
  auth?: { user: string; password: string };
  /** Replies by address, such as `'550 5.1.1 No such user'`. Read at each RCPT, so a test may change it. */
  refuse?: Record<string, string>;
  /** More options for smtp-server, such as `size` or `hide8BITMIME`. */
  server?: Record<string, unknown>;
}

export interface ReceivedMail {
  sender: string;
  recipients: string[];
  message: Buffer;
  /** Of MAIL FROM, such as SIZE. */
  parameters: Record<string, string | boolean>;
  user: string | undefined;
  encrypted: boolean;
}

export const smtpReply = (reply: string) =>
  Object.assign(new Error(reply.slice(4)), { responseCode: Number(reply.slice(0, 3)) });

/** A real SMTP server on loopback, stopped when the running test ends. A message is recorded before its 250. */
export async function startSmtp({ security, auth, refuse = {}, server: more }: SmtpOptions = {}) {
  const certificate = security && makeCertificate(tempDirectory());
  const received: ReceivedMail[] = [];
  const logins: { method: string; user: string; password: string; actingFor: string }[] = [];
  const server = new SMTPServer({
    secure: security === 'tls',
    key: certificate?.key,
    cert: certificate?.cert,
    disabledCommands: [...(security ? [] : ['STARTTLS']), ...(auth ? [] : ['AUTH'])],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    onAuth({ method, username: user, password, authzid }, _session, done) {
      logins.push({ method, user, password, actingFor: authzid ?? '' });
      if (user === auth?.user && password === auth?.password) done(null, { user });
      else done(smtpReply('535 Wrong user name or password'));
    },
    onRcptTo: ({ address }, _session, done) => done(refuse[address] ? smtpReply(refuse[address]) : undefined),
    onData(stream, { envelope, user, secure }, done) {
      const chunks: Buffer[] = [];
      stream.on('data', (chunk) => chunks.push(chunk));
      stream.on('end', () => {
        received.push({
          sender: envelope.mailFrom.address,
          recipients: envelope.rcptTo.map(({ address }) => address),
          message: Buffer.concat(chunks),
          parameters: envelope.mailFrom.args || {},
          user: user || undefined,
          encrypted: secure,
        });
        done();
      });
    },
    ...more,
  });
  // A client that rejects the certificate or hangs up is an error to the server, and expected here.
  server.on('error', () => {});
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const port: number = server.server.address().port;
  let stopping: Promise<void> | undefined;
  const stop = () => (stopping ??= new Promise<void>((resolve) => server.close(resolve)));
  onTestFinished(stop);
  return { port, address: `127.0.0.1:${port}`, certPath: certificate?.certPath, received, logins, stop };
}
