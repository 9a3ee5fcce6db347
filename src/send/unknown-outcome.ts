import { MailError, type MailErrorCode } from '../system/errors.js';

/** The whole message was handed over and no answer came. Sending it again may send it twice: ask first. */
export class UnknownOutcomeError extends MailError {
  constructor(code: MailErrorCode, reason: string, cause?: unknown) {
    super(code, `It is unknown whether the message was sent: ${reason}`, { cause, temporary: false });
  }
}
