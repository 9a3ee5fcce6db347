import type { Address } from '../message/address.js';
import type { Summary } from '../store/contract.js';

/** A public format: fields may be added, never changed or removed. */
export interface SummaryJson {
  readonly number: number;
  readonly uid: number;
  readonly date: string | null;
  readonly received: string;
  readonly from: readonly Address[];
  readonly to: readonly Address[];
  readonly cc: readonly Address[];
  readonly subject: string;
  readonly size: number;
  readonly flags: readonly string[];
  readonly messageId: string | null;
}

export function summaryJson(number: number, { uid, received, size, flags, header }: Summary): SummaryJson {
  const addresses = (field: string): Address[] =>
    header.addresses(field).map(({ name, address }) => ({ name, address }));
  return {
    number,
    uid,
    date: header.date()?.time.toISOString() ?? null,
    received: received.toISOString(),
    from: addresses('from'),
    to: addresses('to'),
    cc: addresses('cc'),
    subject: header.text('subject'),
    size,
    flags,
    messageId: header.messageIds('message-id')[0] ?? null,
  };
}
