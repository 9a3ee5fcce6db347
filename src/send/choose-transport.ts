import type { CredentialSource } from '../auth/credentials.js';
import { parseServer } from '../auth/parse-server.js';
import { MailError, throwIfCancelled, type MailErrorCode } from '../system/errors.js';
import { resolveFromHome } from '../system/user-directories.js';
import type { Submission, Transport } from './contract.js';
import { uniformReport } from './report.js';
import { runSendmail, runSystemSendmail } from './sendmail/sendmail.js';
import { sendBySmtp } from './smtp/smtp.js';
import { writeSpool } from './spool.js';
import { UnknownOutcomeError } from './unknown-outcome.js';
import { wireForm } from './wire-form.js';

const SYSTEM_SENDMAIL = '/usr/sbin/sendmail';
/** The user must see these: the next server would only hide a mistake, or ignore a ^C. */
const FINAL_CODES: ReadonlySet<MailErrorCode> = new Set(['cancelled', 'usage', 'config']);

export interface Route {
  /** The `smtp-server` list: servers, and spools written `>DIRECTORY`. */
  readonly smtpServers: readonly string[];
  readonly sendmailPath: string | undefined;
}

export interface TransportContext {
  readonly home: string;
  readonly credentials: CredentialSource;
  /** How long a server may be silent. */
  readonly timeoutMs: number;
}

/** Settings are read when a message is sent, so a mistake in them does not stop anyone reading mail. */
export function createTransport(route: Route, context: TransportContext): Transport {
  const destinations = route.smtpServers.map((item) => item.trim()).filter((item) => item !== '');
  const sendmailPath = route.sendmailPath?.trim();
  return {
    async submit(submission, signal) {
      throwIfCancelled(signal);
      const wire = wireForm(submission);
      if (destinations.length > 0) await sendToFirstThatWorks(destinations, wire, context, signal);
      else if (sendmailPath) await runSendmail(sendmailPath, wire, context.timeoutMs, signal);
      else await runSystemSendmail(SYSTEM_SENDMAIL, wire, signal);
      return uniformReport(submission.envelope.recipients, 'accepted');
    },
    // Each message has a connection or a process of its own, which ends with it.
    close: () => Promise.resolve(),
  };
}

async function sendToFirstThatWorks(
  destinations: readonly string[],
  submission: Submission,
  context: TransportContext,
  signal: AbortSignal | undefined,
): Promise<void> {
  const failures: MailError[] = [];
  for (const destination of destinations) {
    try {
      return await sendTo(destination, submission, context, signal);
    } catch (error) {
      if (!mayTryNext(error)) throw error;
      failures.push(error);
    }
  }
  throw failures.reduce(
    (earlier, later) =>
      new MailError(later.code, `${earlier.message}; ${later.message}`, {
        cause: later,
        temporary: earlier.temporary || later.temporary,
      }),
  );
}

async function sendTo(
  destination: string,
  submission: Submission,
  context: TransportContext,
  signal: AbortSignal | undefined,
): Promise<void> {
  if (!destination.startsWith('>'))
    return sendBySmtp(parseServer(destination, 'smtp'), submission, context, signal);
  const directory = destination.slice(1).trim();
  if (directory === '') throw new MailError('config', 'smtp-server needs a directory after ">"');
  await writeSpool(resolveFromHome(directory, context.home), submission, { signal });
}

function mayTryNext(error: unknown): error is MailError {
  if (!(error instanceof MailError) || error instanceof UnknownOutcomeError) return false;
  return error.code === 'refused' ? error.temporary : !FINAL_CODES.has(error.code);
}
