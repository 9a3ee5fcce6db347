// The envelope as commands, with the extensions that this server offers.
import { isAscii, isUtf8 } from 'node:buffer';
import { headerLength } from '../../message/header.js';
import { MailError } from '../../system/errors.js';
import type { Submission, SubmitReport } from '../contract.js';
import { asksForDsn, deliverByValue, notifyValue, originalAddressValue, xtext } from '../delivery-options.js';
import type { SmtpSession } from './session.js';

type Offers = Pick<SmtpSession, 'extension'>;

/** Fails where going on without an extension would damage the message or could only be refused. */
export function checkAbilities(server: Offers, submission: Submission, peer: string): void {
  const { message, options: { deliverBy } = {} } = submission;
  const sizeLimit = Number(server.extension('SIZE')) || Infinity;
  if (message.length > sizeLimit) {
    throw new MailError(
      'limit',
      `The message is too large: ${message.length} bytes, and ${peer} takes ${sizeLimit} at most`,
    );
  }
  const international = internationalAddress(submission);
  if (international !== undefined && !offers(server, 'SMTPUTF8')) {
    throw new MailError('unsupported', `${peer} cannot take the address ${international}: it lacks SMTPUTF8`);
  }
  if (!isAscii(message) && !offers(server, '8BITMIME')) {
    throw new MailError('unsupported', `${peer} cannot take a message with 8-bit text: it lacks 8BITMIME`);
  }
  const leastSeconds = Number.parseInt(server.extension('DELIVERBY') ?? '');
  if (deliverBy?.mode === 'return' && deliverBy.seconds < leastSeconds) {
    throw new MailError(
      'unsupported',
      `${peer} cannot promise delivery in ${deliverBy.seconds} seconds: it needs at least ${leastSeconds}`,
    );
  }
}

export function unmetOptions(server: Offers, { options = {} }: Submission): SubmitReport['unmet'] {
  const asked = { DSN: asksForDsn(options), DELIVERBY: options.deliverBy !== undefined };
  return (['DSN', 'DELIVERBY'] as const).filter((keyword) => asked[keyword] && !offers(server, keyword));
}

export function mailCommand(server: Offers, submission: Submission): string {
  const { envelope, message, options: { dsn = {}, deliverBy } = {} } = submission;
  const header = message.subarray(0, Math.max(headerLength(message), 0));
  const isInternational =
    internationalAddress(submission) !== undefined || (!isAscii(header) && isUtf8(header));
  return withParameters(server, `MAIL FROM:<${envelope.sender}>`, [
    ['SIZE', `SIZE=${message.length}`],
    ['8BITMIME', !isAscii(message) && 'BODY=8BITMIME'],
    ['SMTPUTF8', isInternational && 'SMTPUTF8'],
    ['DSN', dsn.return && `RET=${dsn.return === 'full' ? 'FULL' : 'HDRS'}`],
    ['DSN', dsn.envelopeId && `ENVID=${xtext(dsn.envelopeId)}`],
    ['DELIVERBY', deliverBy && `BY=${deliverByValue(deliverBy)}`],
  ]);
}

export function recipientCommand(server: Offers, { options }: Submission, address: string): string {
  const { notify = options?.dsn?.notify, originalAddress } = options?.dsn?.recipients?.[address] ?? {};
  return withParameters(server, `RCPT TO:<${address}>`, [
    ['DSN', notify && `NOTIFY=${notifyValue(notify)}`],
    ['DSN', originalAddress && `ORCPT=${originalAddressValue(originalAddress)}`],
  ]);
}

function withParameters(
  server: Offers,
  command: string,
  parameters: readonly (readonly [keyword: string, parameter: string | false | undefined])[],
): string {
  const usable = parameters.filter(([keyword, parameter]) => parameter && offers(server, keyword));
  return [command, ...usable.map(([, parameter]) => parameter)].join(' ');
}

function offers(server: Offers, keyword: string): boolean {
  return server.extension(keyword) !== null;
}

function internationalAddress({ envelope }: Submission): string | undefined {
  return [envelope.sender, ...envelope.recipients].find((address) => /[^ -~]/.test(address));
}
