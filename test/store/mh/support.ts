import { readFileSync } from 'node:fs';
import { letter } from '../contract/harness.js';
import { localAccount } from '../local/support.js';

/** Mail/box as another program would make it, from numbers and subjects. */
export function mhAccount(
  subjects: Record<number, string>,
  sequences: string | null = '',
  timeoutMs?: number,
) {
  const account = localAccount({ timeoutMs });
  for (const [number, subject] of Object.entries(subjects)) {
    account.write(`Mail/box/${number}`, letter(subject).content);
  }
  if (sequences !== null) account.write('Mail/box/.mh_sequences', sequences);
  return {
    ...account,
    sequences: (file = '.mh_sequences') => readFileSync(account.at(`Mail/box/${file}`), 'utf8'),
  };
}
