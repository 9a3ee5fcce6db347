import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { NodemailerError } from 'nodemailer/lib/errors';
import type SMTPConnection from 'nodemailer/lib/smtp-connection';
import type {
  SMTPConnectionCustomAuthContext,
  SMTPConnectionOptions,
  SMTPEnvelope,
} from 'nodemailer/lib/smtp-connection';
import { cancelled } from '../../system/errors.js';
import { lazyLibrary } from '../../system/lazy.js';
import { oneLine } from '../../text/safe-text.js';

const connectionClass = lazyLibrary<typeof SMTPConnection>('nodemailer/lib/smtp-connection');

/** Private members of nodemailer's connection. Its version is pinned, and the tests watch the wire. */
interface Internals {
  _supportedExtensions: string[];
  _supportedAuth: string[];
  _maxAllowedSize: number;
  _envelope: { rejectedErrors: NodemailerError[] };
  _envelopeError: () => Error | null;
}

export interface SessionOptions extends Pick<SMTPConnectionOptions, 'host' | 'secure' | 'ignoreTLS' | 'tls'> {
  readonly timeoutMs: number;
  readonly signal: AbortSignal | undefined;
}

export interface Login {
  readonly mechanism: string;
  readonly user: string;
  readonly password: string;
  /** Whom to act for, or empty. Only PLAIN can say it. */
  readonly actingFor: string;
}

/** The server's own words, on one line, if the failure was its reply. */
export function replyOf(error: unknown): { text: string; temporary: boolean } | null {
  const { response, responseCode } = error as NodemailerError;
  if (response === undefined || responseCode === undefined) return null;
  const text = oneLine(response.replace(/^(\d{3})-/, '$1 ').replace(/\n\d{3}[ -](?:\d\.\d+\.\d+ )?/g, ' '));
  return { text, temporary: responseCode < 500 };
}

/** One SMTP conversation over a link that is already open. Each step fails with nodemailer's own error. */
export class SmtpSession {
  private readonly connection: SMTPConnection & Internals;
  private failStep: (error: unknown) => void = () => {};
  private readonly cancel = (): void => {
    this.failStep(cancelled());
    this.drop();
  };

  constructor(
    private readonly socket: Socket,
    private readonly options: SessionOptions,
  ) {
    const { timeoutMs, signal, ...security } = options;
    const Connection = connectionClass();
    this.connection = new Connection({
      ...security,
      connection: socket,
      connectionTimeout: timeoutMs,
      greetingTimeout: timeoutMs,
      socketTimeout: timeoutMs,
      customAuth: { PLAIN: authenticatePlain },
    }) as SMTPConnection & Internals;
    this.connection.on('error', (error: unknown) => this.failStep(error));
    // Later, so that an error which comes with the closing is the one reported.
    this.connection.on('end', () =>
      setImmediate(() => this.failStep(new Error('the connection was closed'))),
    );
    signal?.addEventListener('abort', this.cancel, { once: true });
  }

  get closed(): boolean {
    return this.connection.destroyed;
  }

  get encrypted(): boolean {
    return this.connection.secure;
  }

  /** Those that both sides know, best first. */
  get mechanisms(): readonly string[] {
    return this.connection._supportedAuth.filter((mechanism) => mechanism !== 'XOAUTH2');
  }

  get sizeLimit(): number {
    return this.connection._maxAllowedSize || Infinity;
  }

  offers(extension: '8BITMIME' | 'SMTPUTF8'): boolean {
    return this.connection._supportedExtensions.includes(extension);
  }

  /** The greeting, EHLO, and STARTTLS where it is offered. */
  greet(): Promise<void> {
    return this.step((done) => this.connection.connect(done));
  }

  logIn({ mechanism, user, password, actingFor }: Login): Promise<void> {
    return this.step((done) =>
      this.connection.login({ method: mechanism, user, pass: password, actingFor }, done),
    );
  }

  /** Reads `content` only once the server has accepted every recipient. */
  send(envelope: SMTPEnvelope, content: Readable): Promise<void> {
    const { connection } = this;
    // Left alone, nodemailer goes on if one recipient is accepted, and under PIPELINING sends DATA unasked.
    connection._supportedExtensions = connection._supportedExtensions.filter((name) => name !== 'PIPELINING');
    connection._envelopeError = () => {
      const { rejectedErrors } = connection._envelope;
      return rejectedErrors.length === 0 ? null : new AggregateError(rejectedErrors);
    };
    return this.step((done) => connection.send(envelope, content, done));
  }

  allowSilence(factor: number): void {
    if (this.connection._socket) this.connection._socket.setTimeout(this.options.timeoutMs * factor);
  }

  /** Says goodbye without waiting: the outcome is settled, and a slow server must not keep the program alive. */
  quit(): void {
    this.options.signal?.removeEventListener('abort', this.cancel);
    this.connection.quit();
    this.connection.close();
    this.socket.unref();
  }

  private drop(): void {
    this.connection.close();
    this.socket.destroy();
  }

  private step(start: (done: (error?: unknown) => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      this.failStep = reject;
      if (this.options.signal?.aborted) this.cancel();
      else start((error) => (error ? reject(error) : resolve()));
    });
  }
}

/** RFC 4616. nodemailer's own PLAIN has no place for the user to act for. */
async function authenticatePlain(context: SMTPConnectionCustomAuthContext): Promise<void> {
  const { actingFor, user, pass } = context.auth as { actingFor?: string; user?: string; pass?: string };
  const secret = Buffer.from([actingFor, user, pass].join('\0')).toString('base64');
  const first = await context.sendCommand(`AUTH PLAIN ${secret}`);
  // Some servers ignore an initial response and ask for it again.
  const { response } = first.status === 334 ? await context.sendCommand(secret) : first;
  if (!response.startsWith('2')) throw new Error('Log-in refused');
}
