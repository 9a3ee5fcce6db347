import { MailError } from '../../system/errors.js';

/** IMAP's rule for an atom, but allowing letters beyond ASCII. */
export function isKeyword(text: string): boolean {
  return /^[^\s\p{Cc}(){%*"\\\]]+$/u.test(text);
}

export function badKeyword(text: string): MailError {
  const rule = 'it must be one word, without ( ) { ] % * " \\';
  return new MailError('usage', `Bad keyword ${JSON.stringify(text)}: ${rule}`);
}
