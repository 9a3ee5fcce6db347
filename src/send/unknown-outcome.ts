import { MailError, type MailErrorCode } from '../system/errors.js';
import type { SubmitReport } from './contract.js';
import { SubmitError, uniformReport } from './report.js';

/** The whole message was handed over and no answer came. Sending it again may send it twice: ask first. */
export class UnknownOutcomeError extends SubmitError {
  constructor(
    code: MailErrorCode,
    private readonly reason: string,
    cause?: unknown,
    report: SubmitReport = uniformReport([], 'unknown'),
  ) {
    const message = `It is unknown whether the message was sent: ${reason}`;
    super(new MailError(code, message, { cause, temporary: false }), report);
  }

  withReport(report: SubmitReport): UnknownOutcomeError {
    return new UnknownOutcomeError(this.code, this.reason, this.cause, report);
  }
}
