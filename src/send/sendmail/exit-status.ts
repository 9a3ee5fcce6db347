import { MailError } from '../../system/errors.js';
import { oneLine } from '../../text/safe-text.js';

/** From sysexits.h. */
const TRY_AGAIN_LATER = 75;
/** The shell's, for a program that is not executable and one that is missing. */
const CANNOT_RUN = new Set([126, 127]);
/** A few lines of complaint; a program that says more is listing its usage. */
const LONGEST_COMPLAINT = 300;

export function exitFailure(status: number, output: string): MailError {
  const complaint = oneLine(output).slice(0, LONGEST_COMPLAINT);
  const reason = complaint === '' ? '' : `: ${complaint}`;
  if (CANNOT_RUN.has(status)) return new MailError('config', `Cannot run sendmail-path${reason}`);
  return new MailError('refused', `Sendmail failed (exit status ${status})${reason}`, {
    temporary: status === TRY_AGAIN_LATER,
  });
}
