import { MailError } from '../system/errors.js';
import { oneLine } from '../text/safe-text.js';
import type { Submission, SubmitReport, SubmitStatus } from './contract.js';

/** A submission that failed, with what each part of it was told. */
export class SubmitError extends MailError {
  readonly report: SubmitReport;

  constructor(failure: MailError, report: SubmitReport) {
    super(failure.code, failure.message, { cause: failure.cause, temporary: failure.temporary });
    this.report = report;
  }
}

export function plainStatus(state: SubmitStatus['state'], text: string = ''): SubmitStatus {
  return { state, code: null, enhancedCode: null, text };
}

/** Reads an SMTP reply, whose lines are joined by LF. One that is neither a yes nor a no is `unknown`. */
export function parseReply(reply: string): SubmitStatus {
  const [, code, enhancedCode = null] =
    /^(\d{3})(?:[ -]([245]\.\d{1,3}\.\d{1,3})(?!\S)|(?!\d))/.exec(reply) ?? [];
  const text = oneLine(reply.replace(/^\d{3}(?:[ -]|$)(?:[245]\.\d{1,3}\.\d{1,3}(?: |$))?/gm, ''));
  if (code === undefined) return plainStatus('unknown', text);
  const states: Record<string, SubmitStatus['state']> = { 2: 'accepted', 4: 'deferred', 5: 'refused' };
  return { state: states[code.charAt(0)] ?? 'unknown', code: Number(code), enhancedCode, text };
}

/** The report of a way out that takes or fails a message whole, and gives no codes. */
export function uniformReport(
  recipients: readonly string[],
  state: SubmitStatus['state'],
  text: string = '',
): SubmitReport {
  const status = plainStatus(state, text);
  return {
    sender: status,
    recipients: recipients.map((address) => ({ address, ...status })),
    message: status,
    unmet: [],
  };
}

/** The same message for those recipients that were neither accepted nor refused for good, if there are any. */
export function remainder(submission: Submission, report: SubmitReport): Submission | null {
  const recipients = report.recipients
    .filter(({ state }) => state === 'deferred' || state === 'unsent')
    .map(({ address }) => address);
  return recipients.length === 0 ? null : { ...submission, envelope: { ...submission.envelope, recipients } };
}

/** Like `550 5.1.1 No such user`. */
export function statusLine({ code, enhancedCode, text }: SubmitStatus): string {
  return [code, enhancedCode, text].filter(Boolean).join(' ');
}
