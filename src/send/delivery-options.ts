import { MailError } from '../system/errors.js';
import type { DeliverBy, DeliveryOptions, DsnOptions, NotifyEvent } from './contract.js';

const NOTIFY_EVENTS: readonly NotifyEvent[] = ['success', 'failure', 'delay'];
/** RFC 3461 sections 4.4 and 4.2, as written in the command. */
const LONGEST_ENVELOPE_ID = 100;
const LONGEST_ORIGINAL_ADDRESS = 500;
/** RFC 2852 section 4 allows nine digits. */
const LONGEST_DELIVERY_SECONDS = 999_999_999;

/** Refuses whatever could not be written as one word of a command, or one line of a control file. */
export function checkOptions({ dsn, deliverBy }: DeliveryOptions): void {
  if (dsn) checkDsn(dsn);
  if (deliverBy) checkDeliverBy(deliverBy);
}

export function asksForDsn({ dsn = {} }: DeliveryOptions): boolean {
  const perRecipient = Object.values(dsn.recipients ?? {}).flatMap(({ notify, originalAddress }) => [
    notify,
    originalAddress,
  ]);
  return [dsn.return, dsn.envelopeId, dsn.notify, ...perRecipient].some((value) => value !== undefined);
}

/** Like `SUCCESS,DELAY`, or `NEVER`. */
export function notifyValue(events: readonly NotifyEvent[]): string {
  return events.length === 0 ? 'NEVER' : [...new Set(events)].join(',').toUpperCase();
}

/** Reads what `notifyValue` writes, in either case. */
export function parseNotify(text: string): NotifyEvent[] {
  const words = text.toLowerCase().split(',');
  if (words.length === 1 && words[0] === 'never') return [];
  return words.map((word) => NOTIFY_EVENTS.find((event) => event === word.trim()) ?? badNotify(text));
}

/** Like `3600;R`. */
export function deliverByValue({ seconds, mode, trace }: DeliverBy): string {
  return `${seconds};${mode === 'return' ? 'R' : 'N'}${trace ? 'T' : ''}`;
}

export function parseDeliverBy(text: string): DeliverBy {
  const [, seconds, mode, trace] = /^(-?\d+);([RN])(T?)$/.exec(text.toUpperCase()) ?? [];
  if (seconds === undefined) refuse('delivery time', text, 'write it like 3600;R');
  return {
    seconds: Number(seconds),
    mode: mode === 'R' ? 'return' : 'notify',
    ...(trace && { trace: true }),
  };
}

/** RFC 3461 section 4. */
export function xtext(text: string): string {
  return text.replace(/[ +=]/g, (character) => `+${character.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** With its type. RFC 6533 section 3 has the form for an international address, which any server can take. */
export function originalAddressValue(address: string): string {
  if (/^[ -~]*$/.test(address)) return `rfc822;${xtext(address)}`;
  const escape = (character: string): string =>
    `\\x{${character.codePointAt(0)?.toString(16).toUpperCase()}}`;
  return `utf-8;${address.replace(/[^!-~]|[\\+=]/gu, escape)}`;
}

function checkDsn({ return: returned, envelopeId, notify, recipients = {} }: DsnOptions): void {
  if (returned !== undefined && !['full', 'headers'].includes(returned)) {
    refuse('part to return', returned, 'it must be full or headers');
  }
  if (
    envelopeId !== undefined &&
    (!/^[ -~]+$/.test(envelopeId) || xtext(envelopeId).length > LONGEST_ENVELOPE_ID)
  ) {
    refuse('envelope ID', envelopeId, `it must be 1 to ${LONGEST_ENVELOPE_ID} printable ASCII characters`);
  }
  const each = Object.values(recipients);
  for (const events of [notify, ...each.map((recipient) => recipient.notify)]) {
    if (events?.some((event) => !NOTIFY_EVENTS.includes(event))) badNotify(events.join(','));
  }
  for (const { originalAddress } of each) {
    if (originalAddress === undefined) continue;
    const isTooLong = originalAddressValue(originalAddress).length > LONGEST_ORIGINAL_ADDRESS;
    if (isTooLong || !/^[^\p{Cc}\u2028\u2029]+$/u.test(originalAddress)) {
      refuse('original address', originalAddress, 'it is not a mail address');
    }
  }
}

function checkDeliverBy({ seconds, mode }: DeliverBy): void {
  if (!['notify', 'return'].includes(mode)) refuse('delivery mode', mode, 'it must be notify or return');
  // A time that has passed can still ask for a notification.
  const least = mode === 'return' ? 1 : -LONGEST_DELIVERY_SECONDS;
  if (!Number.isInteger(seconds) || seconds < least || seconds > LONGEST_DELIVERY_SECONDS) {
    refuse('delivery time', seconds, `it must be whole seconds from ${least} to ${LONGEST_DELIVERY_SECONDS}`);
  }
}

function badNotify(text: string): never {
  return refuse('notification', text, 'it must be never, or any of success, failure and delay');
}

function refuse(what: string, value: unknown, reason: string): never {
  throw new MailError('usage', `Bad ${what} ${JSON.stringify(value)}: ${reason}`);
}
