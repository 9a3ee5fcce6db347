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
export function hasOtherRecipients(header: Header, useReplyTo: boolean, identity: Identity): boolean {
  return replyRecipients(header, { useReplyTo, audience: 'all' }, identity).cc.length > 0;
}

export function replyRecipients(
  header: Header,
  { useReplyTo, audience }: ReplyChoices,
  identity: Identity,
): { to: Address[]; cc: Address[] } {
  const from = header.addresses('from');
  const replyTo = useReplyTo ? header.addresses('reply-to') : [];
  const author = [replyTo, from, header.addresses('sender')].find((list) => list.length > 0) ?? [];
  if (audience === 'sender') return { to: author, cc: [] };

  const others = (field: string): Address[] =>
    header.addresses(field).filter((each) => !identity.isMine(each));
  const to = without([...author, ...(audience === 'preserve' ? others('to') : [])], []);
  return { to, cc: without([...others('to'), ...others('cc')], to) };
}

/** Also drops repeats. */
function without(addresses: readonly Address[], unwanted: readonly Address[]): Address[] {
  const seen = new Set(unwanted.map(({ address }) => address.toLowerCase()));
  return addresses.filter(
    ({ address }) => !seen.has(address.toLowerCase()) && seen.add(address.toLowerCase()),
  );
}
