import { isAscii } from 'node:buffer';
import { Readable } from 'node:stream';
import type { NodemailerError } from 'nodemailer/lib/errors';
import { errorCode, hasCode, MailError } from '../../system/errors.js';
import type { Submission } from '../contract.js';
import { UnknownOutcomeError } from '../unknown-outcome.js';
import { replyOf, type SmtpSession } from './session.js';

/** Small enough that a slow link shows progress before its deadline, and that keys stay live. */
const CHUNK_BYTES = 64 * 1024;
/** Servers scan a message before they answer, and giving up then leaves its fate unknown (RFC 5321 4.5.3.2.6). */
const FINAL_REPLY_PATIENCE = 10;
/** More would not fit on a status line. */
const REFUSALS_SHOWN = 3;

/** MAIL, RCPT and DATA: to every recipient or to none. `peer` names the other side in errors. */
export async function transfer(session: SmtpSession, submission: Submission, peer: string): Promise<void> {
  checkAbilities(session, submission, peer);
  const { envelope, message } = submission;
  const content = Readable.from(chunksOf(message), { objectMode: false });
  // The final dot follows the last chunk, so until then nothing can have been delivered.
  content.once('end', () => session.allowSilence(FINAL_REPLY_PATIENCE));
  try {
    await session.send(
      {
        from: envelope.sender,
        to: [...envelope.recipients],
        size: message.length,
        use8BitMime: !isAscii(message),
      },
      content,
    );
  } catch (error) {
    throw refusal(error, envelope.sender, peer) ?? interruption(error, content.readableEnded, peer);
  }
}

function checkAbilities(session: SmtpSession, { envelope, message }: Submission, peer: string): void {
  if (message.length > session.sizeLimit) {
    throw new MailError(
      'limit',
      `The message is too large: ${message.length} bytes, and ${peer} takes ${session.sizeLimit} at most`,
    );
  }
  const international = [envelope.sender, ...envelope.recipients].find((address) => /[^ -~]/.test(address));
  if (international !== undefined && !session.offers('SMTPUTF8')) {
    throw new MailError('unsupported', `${peer} cannot take the address ${international}: it lacks SMTPUTF8`);
  }
  if (!isAscii(message) && !session.offers('8BITMIME')) {
    throw new MailError('unsupported', `${peer} cannot take a message with 8-bit text: it lacks 8BITMIME`);
  }
}

function* chunksOf(message: Buffer): Generator<Buffer> {
  for (let at = 0; at < message.length; at += CHUNK_BYTES) yield message.subarray(at, at + CHUNK_BYTES);
}

function refusal(error: unknown, sender: string, peer: string): MailError | null {
  const causes = (error instanceof AggregateError ? error.errors : [error]) as NodemailerError[];
  const refusals = causes.flatMap((cause) => {
    const reply = replyOf(cause);
    if (reply === null || !/^[45]/.test(reply.text)) return [];
    const refused =
      cause.recipient ?? (cause.command === 'MAIL FROM' ? `mail from <${sender}>` : 'the message');
    return [{ ...reply, refused }];
  });
  if (refusals.length === 0) return null;
  const shown = refusals.slice(0, REFUSALS_SHOWN).map(({ refused, text }) => `${refused}: ${text}`);
  if (refusals.length > REFUSALS_SHOWN) shown.push(`${refusals.length - REFUSALS_SHOWN} more`);
  const wantsLogin = refusals.every(({ text }) => /^530\b/.test(text));
  const advice = wantsLogin ? '. To log in, add /user=NAME to smtp-server' : '';
  return new MailError('refused', `Not sent: ${peer} refused ${shown.join('; and ')}${advice}`, {
    cause: error,
    temporary: refusals.every(({ temporary }) => temporary),
  });
}

function interruption(error: unknown, wasHandedOver: boolean, peer: string): MailError {
  if (hasCode(error, 'cancelled')) {
    return wasHandedOver ? new UnknownOutcomeError('network', `cancelled before ${peer} answered`) : error;
  }
  const timedOut = errorCode(error) === 'ETIMEDOUT';
  const code = timedOut ? 'timeout' : 'network';
  const reason = timedOut ? `${peer} did not answer in time` : `the connection to ${peer} was cut`;
  if (wasHandedOver) return new UnknownOutcomeError(code, reason, error);
  return new MailError(code, `Not sent: ${reason}`, { cause: error });
}
