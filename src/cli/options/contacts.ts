import type { CommandOption, Option } from './option.js';

export const CONTACT_COMMANDS = {
  addresses: { words: '[QUERY]', help: 'Print the address books, or the entries that have QUERY in them' },
  import_abook: { values: ['FILE'], help: 'Add the people in a vCard or CSV file to the address book' },
  export_abook: { values: ['FORMAT'], help: 'Print the address book as vcard, csv or tsv' },
  copy_abook: { values: ['LOCAL', 'REMOTE'], help: 'Store an address book file in an IMAP folder' },
  create_lu: {
    values: ['BOOK', 'ORDER'],
    help: 'Sort an address book file and index its nicknames in BOOK.lu',
  },
} as const satisfies Record<string, CommandOption>;

export const CONTACT_MODIFIERS = {
  abook: {
    values: ['LABEL'],
    modes: ['addresses', 'import_abook', 'export_abook'],
    help: 'The address book to use, if not the first (for -addresses, if not all)',
  },
  abook_charset: {
    values: ['NAME'],
    modes: ['import_abook'],
    help: 'The character set of a file to import that is not Unicode, such as windows-1251',
  },
} as const satisfies Record<string, Option>;
