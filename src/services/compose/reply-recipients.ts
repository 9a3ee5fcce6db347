import type { Address } from '../../message/address.js';
import type { Header } from '../../message/header.js';
import type { Identity } from '../identity.js';

export interface ReplyChoices {
  readonly useReplyTo: boolean;
  /** `all` copies the other recipients; `preserve` also keeps them in To where they were in To. */
  readonly audience: 'sender' | 'all' | 'preserve';
}

export function hasOwnReplyTo(header: Header): boolean {
  return without(header.addresses('reply-to'), header.addresses('from')).length > 0;
}

/** Whether replying to all would reach anyone whom a plain reply would not. */
export function hasOtherRecipients(
  headers: readonly Header[],
  useReplyTo: boolean,
  identity: Identity,
): boolean {
  return replyRecipients(headers, { useReplyTo, audience: 'all' }, identity).cc.length > 0;
}

export function replyRecipients(
  headers: readonly Header[],
  { useReplyTo, audience }: ReplyChoices,
  identity: Identity,
): { to: Address[]; cc: Address[] } {
  const authors = headers.flatMap((header) => authorOf(header, useReplyTo));
  if (audience === 'sender') return { to: without(authors, []), cc: [] };

  const others = (field: string): Address[] =>
    headers.flatMap((header) => header.addresses(field)).filter((each) => !identity.isMine(each));
  const to = without([...authors, ...(audience === 'preserve' ? others('to') : [])], []);
  return { to, cc: without([...others('to'), ...others('cc')], to) };
}

function authorOf(header: Header, useReplyTo: boolean): Address[] {
  const fields = [...(useReplyTo ? ['reply-to'] : []), 'from', 'sender'];
  return fields.map((field) => header.addresses(field)).find((list) => list.length > 0) ?? [];
}

/** Also drops repeats. */
function without(addresses: readonly Address[], unwanted: readonly Address[]): Address[] {
  const seen = new Set(unwanted.map(({ address }) => address.toLowerCase()));
  return addresses.filter(
    ({ address }) => !seen.has(address.toLowerCase()) && seen.add(address.toLowerCase()),
  );
}
