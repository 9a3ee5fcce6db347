import type { AddressBook, Contact } from '../../contacts/address-book.js';
import { contactTitle } from '../../contacts/book-format.js';
import { fieldText } from '../../services/contacts/matching.js';
import { MailError } from '../../system/errors.js';
import type { ScreenContext } from '../context.js';
import { ItemList } from '../parts/item-list.js';
import { BACK_KEYS, ENTER_KEYS } from '../parts/list-commands.js';
import type { Command, Condition } from '../shell/command.js';
import { type BookRow, bookRowText, entryRows } from './book-rows.js';

/** The list of books, and the entries of the one that is open. The address book and its picker are both this. */
export abstract class BookBrowser extends ItemList<BookRow> {
  /** Null in the list of books. */
  book: AddressBook | null = null;
  contacts: readonly Contact[] = [];
  readonly selected = new Set<Contact>();
  isZoomed: boolean = false;
  /** By name, so that a list stays open when it is changed. */
  private readonly openLists = new Set<string>();

  constructor(
    readonly context: ScreenContext,
    readonly books: readonly AddressBook[],
  ) {
    super(context.ui);
  }

  /** What stands before an entry to show whether it is selected. */
  protected abstract mark(isSelected: boolean): string;

  /** The entry that the cursor is on, or in. */
  get contact(): Contact | undefined {
    return this.current?.kind === 'book' ? undefined : this.current?.contact;
  }

  async load(): Promise<void> {
    const [only, second] = this.books;
    if (only && !second) await this.openBook(only);
    else this.listBooks();
  }

  listBooks(): void {
    this.moveTo(this.book ? this.books.indexOf(this.book) : 0);
    this.book = null;
    this.isZoomed = false;
    this.items = this.books.map((book) => ({ kind: 'book', book }));
  }

  /** A remote book shows at once as it was last seen, and changes when its server has answered. */
  async openBook(book: AddressBook): Promise<void> {
    const known = await this.ui.busy('Opening', () => book.loadKnown());
    this.book = book;
    this.moveTo(0);
    this.items = [];
    this.show(known);
    if (book.storage.isRemote) await this.ui.briefly(this.catchUp(book));
    else this.remarkIfEmpty();
  }

  /** A save that fails may have found that another program changed the book, so that is shown either way. */
  async change(save: (signal: AbortSignal) => Promise<void>): Promise<void> {
    try {
      await this.ui.busy('Saving', save);
    } finally {
      await this.reload();
    }
  }

  async reload(): Promise<void> {
    if (this.book) this.show(await this.book.loadKnown());
  }

  /** Lays the rows out again, with the cursor on the same entry if that is still there. */
  show(contacts: readonly Contact[] = this.contacts): void {
    const { contact, current } = this;
    const areAllOpen = this.ui.settings.feature('expanded-view-of-distribution-lists');
    this.contacts = contacts;
    this.isZoomed &&= this.selection.length > 0;
    const shown = this.isZoomed ? this.selection : contacts;
    this.items = entryRows(shown, (list) => areAllOpen || this.openLists.has(contactTitle(list)));
    if (this.contact === contact && current?.kind !== 'entry') return;
    if (!this.moveToEntry((each) => each === contact) && this.isZoomed) this.moveTo(0);
  }

  /** Those of this book that are selected, in its order. */
  get selection(): Contact[] {
    return this.contacts.filter((contact) => this.selected.has(contact));
  }

  moveToEntry(isWanted: (contact: Contact) => boolean): boolean {
    const position = this.items.findIndex((row) => row.kind === 'entry' && isWanted(row.contact));
    if (position !== -1) this.moveTo(position);
    return position !== -1;
  }

  /** False when the cursor is not on a closed list. */
  openList(): boolean {
    if (this.current?.kind !== 'closed-list') return false;
    this.openLists.add(contactTitle(this.current.contact));
    this.show();
    return true;
  }

  toggle(): void {
    const { contact } = this;
    if (contact && !this.selected.delete(contact)) this.selected.add(contact);
  }

  /** What to put in an address field for the row: one member of a list, or else the whole entry. */
  async typedForm(): Promise<string> {
    if (this.current?.kind === 'member') return this.current.address;
    return this.contact ? this.context.services.contacts.typedForm(this.contact) : '';
  }

  override searchText(position: number): string {
    const row = this.items[position];
    if (row?.kind === 'book') return row.book.label;
    return row?.kind === 'entry' ? fieldText(row.contact, 'all') : '';
  }

  protected rowText(row: BookRow, columns: number): string {
    if (row.kind === 'book') return bookRowText(row, columns);
    const mark = this.mark(this.selected.has(row.contact));
    return (row.kind === 'entry' ? mark : ' '.repeat(mark.length)) + bookRowText(row, columns - mark.length);
  }

  protected abstract get wordsWhenEmpty(): string;

  private remarkIfEmpty(): void {
    if (this.length === 0) this.ui.say(this.wordsWhenEmpty);
  }

  private async catchUp(book: AddressBook): Promise<void> {
    try {
      const contacts = await book.load();
      if (this.book !== book) return;
      this.show(contacts);
      this.remarkIfEmpty();
    } catch (error) {
      if (!(error instanceof MailError) || this.book !== book || this.length === 0) throw error;
      throw new MailError(error.code, `${error.message}. This is the book as it was last seen`);
    }
  }
}

export const hasEntries: Condition<BookBrowser> = {
  holds: ({ length }) => length > 0,
  otherwise: 'There are no entries here',
};

export const viewBook: Command<BookBrowser> = {
  name: 'view-book',
  keys: [...ENTER_KEYS, 'V'],
  label: '[ViewAbook]',
  help: 'Open the address book',
  async run(browser) {
    if (browser.current?.kind === 'book') await browser.openBook(browser.current.book);
  },
};

export const backToBooks: Command<BookBrowser> = {
  name: 'list-books',
  keys: BACK_KEYS,
  label: 'AddressBkList',
  help: 'Go back to the list of address books',
  run: (browser) => browser.listBooks(),
};
