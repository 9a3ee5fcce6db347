import type { Address } from '../../message/address.js';
import type { MailboxName } from '../../store/mailbox-name.js';

export type HeaderField = readonly [name: string, value: string];

export const ADDRESS_FIELDS = ['to', 'cc', 'bcc'] as const;
export type AddressField = (typeof ADDRESS_FIELDS)[number];

export interface DraftAttachment {
  /** What the composer shows: a path, or the name of a part of another message. */
  readonly label: string;
  readonly filename: string | null;
  /** Guessed from the file name when absent. */
  readonly type?: string;
  readonly description: string;
  readonly size: number;
  read(): Promise<Buffer>;
}

/** Messages in a folder that may not be open, named so that a renumbered folder is noticed. */
export interface StoredMessages {
  readonly mailbox: MailboxName;
  readonly uidValidity: number;
  readonly uids: readonly number[];
}

/** A message being written. Address fields hold what was typed, which need not be valid yet. */
export interface Draft extends Readonly<Record<AddressField, string>> {
  readonly from: Address;
  /** The folder for the sent copy; empty for none. */
  readonly fcc: string;
  readonly subject: string;
  readonly text: string;
  readonly attachments: readonly DraftAttachment[];
  readonly headers: readonly HeaderField[];
  readonly inReplyTo?: string;
  readonly references?: readonly string[];
  readonly messageId?: string;
  /** Where the cursor is in the text, in characters; absent while it is in the header. */
  readonly textCursor?: number;
  /** What gets marked Answered or Forwarded once this is sent. */
  readonly origin?: StoredMessages & { readonly action: 'reply' | 'forward' };
  /** The stored copy that this was resumed from. It stays there until this one is safe elsewhere. */
  readonly resumedFrom?: StoredMessages;
}

export function heldAttachment(
  details: Pick<DraftAttachment, 'filename' | 'type' | 'description'>,
  content: Buffer,
): DraftAttachment {
  const label = `[${details.filename ?? details.type ?? 'attachment'}]`;
  return { ...details, label, size: content.length, read: () => Promise.resolve(content) };
}

/** The bytes of a text part are passed on as they are, so their label has to go with them. */
export function typeWithCharset(type: string, charset: string | undefined): string {
  return charset && /^[\w.:-]+$/.test(charset) ? `${type}; charset=${charset}` : type;
}
