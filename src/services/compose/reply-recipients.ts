import { type Address, parseAddressList } from '../../message/address.js';
import type { Header } from '../../message/header.js';
import { parseMailto } from '../../message/mailto.js';
import type { Identity } from '../identity.js';

export interface Addressing {
  readonly useReplyTo: boolean;
  /**
   * `all` copies the other recipients; `preserve` also keeps them in To where they were in To. `nobody` is for a
   * follow-up that is only posted.
   */
  readonly audience: 'sender' | 'all' | 'preserve' | 'list' | 'nobody';
}

interface Recipients {
  readonly to: Address[];
  readonly cc: Address[];
}

export function hasOwnReplyTo(header: Header, identity: Identity): boolean {
  const isAnswered = continuedWith(header, identity).length === 0;
  return isAnswered && without(header.addresses('reply-to'), header.addresses('from')).length > 0;
}

/** Whether replying to all would reach anyone whom a plain reply would not. */
export function hasOtherRecipients(
  headers: readonly Header[],
  useReplyTo: boolean,
  identity: Identity,
): boolean {
  const plain = replyRecipients(headers, { useReplyTo, audience: 'sender' }, identity);
  const { to, cc } = replyRecipients(headers, { useReplyTo, audience: 'all' }, identity);
  return without([...to, ...cc], plain.to).length > 0;
}

/** Where the mailing lists take posts (RFC 2369 section 3.4). Empty unless every message came by one. */
export function listAddresses(headers: readonly Header[]): Address[] {
  const lists = headers.map((header) => {
    const url = /<\s*(mailto:[^>]*)>/i.exec(header.text('list-post'))?.[1] ?? '';
    return parseAddressList(parseMailto(url.replace(/\s/g, '')).to).slice(0, 1);
  });
  return lists.every((list) => list.length > 0) ? without(lists.flat(), []) : [];
}

export function replyRecipients(
  headers: readonly Header[],
  addressing: Addressing,
  identity: Identity,
): Recipients {
  if (addressing.audience === 'nobody') return { to: [], cc: [] };
  if (addressing.audience === 'list') return { to: listAddresses(headers), cc: [] };
  const each = headers.map((header) => recipientsFor(header, addressing, identity));
  const everyone = without(
    each.flatMap(({ to }) => to),
    [],
  );
  const others = everyone.filter((address) => !identity.isMine(address));
  // Only a note to oneself is answered to oneself.
  const to = others.length > 0 ? others : everyone;
  return {
    to,
    cc: without(
      each.flatMap(({ cc }) => cc),
      to,
    ),
  };
}

/** The one of the user's addresses that the messages were sent to, if there is just one. */
export function addressUsed(headers: readonly Header[], identity: Identity): string | undefined {
  const named = headers.flatMap((header) =>
    ['to', 'cc', 'resent-to'].flatMap((field) => header.addresses(field)),
  );
  const mine = without(
    named.filter((address) => identity.isMine(address)),
    [],
  );
  return mine.length === 1 ? mine[0]?.address : undefined;
}

function recipientsFor(header: Header, { useReplyTo, audience }: Addressing, identity: Identity): Recipients {
  const continued = continuedWith(header, identity);
  const first = continued.length > 0 ? continued : authorOf(header, useReplyTo);
  if (audience === 'sender') return { to: first, cc: [] };
  const followers = othersIn(header, 'mail-followup-to', identity);
  if (audience === 'all' && followers.length > 0) return { to: followers, cc: [] };
  const [to, cc] = [othersIn(header, 'to', identity), othersIn(header, 'cc', identity)];
  return { to: audience === 'preserve' ? [...first, ...to] : first, cc: [...to, ...cc] };
}

/** An answer to one's own message goes on with the people that it was for. */
function continuedWith(header: Header, identity: Identity): Address[] {
  const [author] = header.addresses('from');
  if (!author || !identity.isMine(author)) return [];
  return ['to', 'cc'].map((field) => othersIn(header, field, identity)).find((list) => list.length > 0) ?? [];
}

function othersIn(header: Header, field: string, identity: Identity): Address[] {
  return header.addresses(field).filter((each) => each.address !== '' && !identity.isMine(each));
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
