// What a caller hands in, made fit for the layers below, which trust their types.
import { MailError } from '../system/errors.js';

/** The most that IMAP allows for a UID. */
const MAX_NUMBER = 0xffff_ffff;
/** A timer that is set for longer fires at once. */
const MAX_DELAY_MS = 0x7fff_ffff;

/** Text is taken as UTF-8. */
export type Bytes = Uint8Array | string;

export function toBuffer(bytes: Bytes): Buffer {
  if (typeof bytes === 'string') return Buffer.from(bytes);
  if (bytes instanceof Uint8Array) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  throw new MailError('usage', 'Content must be a string, a Buffer or a Uint8Array');
}

export function checkedWholeNumber(name: string, value: number, most: number = MAX_NUMBER): number {
  if (Number.isInteger(value) && value >= 1 && value <= most) return value;
  throw new MailError(
    'usage',
    `${name} must be a whole number from 1 to ${most}, not ${JSON.stringify(value)}`,
  );
}

export function checkedDelay(name: string, milliseconds: number): number {
  return checkedWholeNumber(name, milliseconds, MAX_DELAY_MS);
}

export function checkedChoice<Choice extends string>(
  name: string,
  value: string,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((each) => each === value);
  if (choice !== undefined) return choice;
  throw new MailError('usage', `${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}`);
}

export function checkedDate(date: Date): Date {
  if (date instanceof Date && !Number.isNaN(date.getTime())) return date;
  throw new MailError('usage', `Not a valid Date: ${String(date)}`);
}

export function toUids(uids: number | Iterable<number>): number[] {
  return Array.from(typeof uids === 'number' ? [uids] : uids, (uid) => checkedWholeNumber('A UID', uid));
}

/** A lone string would be taken letter by letter, and each letter stored as a keyword. */
export function checkedFlags(flags: readonly string[]): readonly string[] {
  if (typeof flags !== 'string') return flags;
  throw new MailError('usage', 'Flags must be given in an array');
}

/** What the listener throws becomes an uncaught exception, instead of breaking off the driver that called it. */
export function isolated<Event>(listener: (event: Event) => void): (event: Event) => void {
  return (event) => {
    try {
      listener(event);
    } catch (error) {
      queueMicrotask(() => {
        throw error;
      });
    }
  };
}
