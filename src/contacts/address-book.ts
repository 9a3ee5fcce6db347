import { appendFile, readFile, realpath } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { PRIVATE_FILE, replaceFile } from '../system/durable-write.js';
import { errorCode, explain, MailError } from '../system/errors.js';
import { withLockedFile } from '../system/locks/locked-file.js';
import { Slices } from '../system/slices.js';
import { narrowBytes } from '../text/decode-file.js';
import { deletionMark, formatEntry, readEntries, type BookEntry, type Contact } from './book-format.js';
import { checkContact } from './check-contact.js';

export type { Contact } from './book-format.js';

/** A change takes well under a second, so a lock held this long belongs to a program that is stuck. */
const LOCK_TIMEOUT_MS = 10_000;

/** Puts `text` in place of a range of the file's bytes. */
interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** One file in Pine's address book format. A missing file is an empty book. */
export class AddressBook {
  private last: { readonly bytes: Buffer; readonly contacts: readonly Contact[] } | null = null;

  constructor(readonly path: string) {}

  /** What the file holds now, in Pine's order: by full name, lists last. */
  async load(): Promise<readonly Contact[]> {
    const bytes = await this.read();
    if (this.last?.bytes.equals(bytes)) return this.last.contacts;
    const contacts = contactsOf(await parse(bytes)).sort(pineOrder());
    this.last = { bytes, contacts };
    return contacts;
  }

  /** In its place in the order, since Alpine shows the entries as the file has them. */
  add(typed: Contact): Promise<void> {
    return this.change((entries, bytes) => {
      const contact = checkContact(typed, null, contactsOf(entries));
      const compare = pineOrder();
      const start = entries.find((entry) => compare(contact, entry.contact) < 0)?.start ?? bytes.length;
      const lineIsOpen = /[^\r\n]/.test(bytes.toString('latin1', start - 1, start));
      return { start, end: start, text: `${lineIsOpen ? '\n' : ''}${formatEntry(contact)}\n` };
    });
  }

  update(old: Contact, contact: Contact): Promise<void> {
    return this.change((entries) => {
      const found = findEntry(entries, old);
      const others = contactsOf(entries.filter((entry) => entry !== found));
      return { start: found.start, end: found.end, text: formatEntry(checkContact(contact, old, others)) };
    });
  }

  remove(contact: Contact): Promise<void> {
    return this.change((entries) => {
      const { start } = findEntry(entries, contact);
      return { start, end: start, text: deletionMark(new Date()) };
    });
  }

  /** Plans against the file as it is under the lock, so that what another copy has saved is kept. */
  private async change(plan: (entries: readonly BookEntry[], bytes: Buffer) => Splice): Promise<void> {
    try {
      // Only a file that exists can be locked.
      await appendFile(this.path, '', { mode: PRIVATE_FILE });
      const target = await realpath(this.path);
      await withLockedFile(target, { mode: 'exclusive', timeoutMs: LOCK_TIMEOUT_MS }, async () => {
        const bytes = await this.read();
        const { start, end, text } = plan(await parse(bytes), bytes);
        await replaceFile(
          target,
          Buffer.concat([bytes.subarray(0, start), Buffer.from(text), bytes.subarray(end)]),
        );
      });
    } catch (error) {
      throw explain(error, `Cannot save the address book ${this.path}`);
    }
  }

  /** Alpine reads neither a byte-order mark nor UTF-16, so the first change leaves those behind. */
  private async read(): Promise<Buffer> {
    try {
      return narrowBytes(await readFile(this.path));
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return Buffer.alloc(0);
      throw explain(error, `Cannot read the address book ${this.path}`);
    }
  }
}

async function parse(bytes: Buffer): Promise<BookEntry[]> {
  const slices = new Slices(undefined);
  const entries: BookEntry[] = [];
  for (const entry of readEntries(bytes)) {
    entries.push(entry);
    if (slices.due) await slices.pause();
  }
  return entries;
}

function contactsOf(entries: readonly BookEntry[]): Contact[] {
  return entries.map(({ contact }) => contact);
}

function findEntry(entries: readonly BookEntry[], wanted: Contact): BookEntry {
  const found = entries.find(
    ({ contact }) => contact.nickname === wanted.nickname && isDeepStrictEqual(contact, wanted),
  );
  if (found) return found;
  const name = wanted.nickname || wanted.fullName || wanted.addresses.join(', ');
  throw new MailError('not-found', `The entry ${name} has been changed or removed by another program`);
}

function pineOrder(): (a: Contact, b: Contact) => number {
  const collator = new Intl.Collator('en');
  const sortName = ({ fullName, nickname }: Contact): string => fullName.replace(/^"/, '') || nickname;
  return (a, b) =>
    Number(a.addresses.length > 1) - Number(b.addresses.length > 1) ||
    collator.compare(sortName(a), sortName(b)) ||
    collator.compare(a.nickname, b.nickname);
}
