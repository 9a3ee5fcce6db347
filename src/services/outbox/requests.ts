// What a sender asks of a recipient's mail program, in headers.
import { showAddress } from '../../message/address.js';
import type { Draft, HeaderField } from '../compose/draft.js';

export const RECEIPT_HEADER = 'Disposition-Notification-To';
export const PRIORITY_HEADER = 'X-Priority';

export function headerValue({ headers }: Draft, name: string): string {
  return headers.find(([each]) => each.toLowerCase() === name.toLowerCase())?.[1] ?? '';
}

/** Each takes the place of any with its name. */
export function withHeaders(draft: Draft, fields: readonly HeaderField[]): Draft {
  const names = fields.map(([name]) => name.toLowerCase());
  const kept = draft.headers.filter(([name]) => !names.includes(name.toLowerCase()));
  return { ...draft, headers: [...kept, ...fields.filter(([, value]) => value !== '')] };
}

export function withReceipt(draft: Draft, isAsked: boolean): Draft {
  return withHeaders(draft, [[RECEIPT_HEADER, isAsked ? showAddress({ ...draft.from, name: '' }) : '']]);
}
