import type { CommandOption, Option } from './option.js';

export const CONTACT_COMMANDS = {
  addresses: { words: '[QUERY]', help: 'Print the address book, or the entries that have QUERY in them' },
} as const satisfies Record<string, CommandOption>;

export const CONTACT_MODIFIERS = {} as const satisfies Record<string, Option>;
