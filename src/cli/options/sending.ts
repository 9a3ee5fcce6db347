import type { CommandOption, Option } from './option.js';

export const SENDING_COMMANDS = {
  send: { words: 'ADDRESS...', help: 'Send standard input' },
} as const satisfies Record<string, CommandOption>;

export const SENDING_MODIFIERS = {} as const satisfies Record<string, Option>;
