/** The options that do a job without a screen. */
export const COMMANDS = [
  'list',
  'show',
  'send',
  'folders',
  'status',
  'create',
  'rename',
  'remove',
  'subscribe',
  'unsubscribe',
  'append',
  'copy',
  'move',
  'flag',
  'expunge',
] as const;

export type CommandName = (typeof COMMANDS)[number];
export type Mode = 'screens' | CommandName;

export interface Option {
  /** A word for each value that it takes, as shown in the help. */
  readonly values?: readonly string[];
  readonly repeats?: boolean;
  /** Where it has an effect; anywhere when absent. Using it elsewhere is an error, never ignored. */
  readonly modes?: readonly Mode[];
  readonly help: string;
}

export interface CommandOption extends Omit<Option, 'modes'> {
  /** The bare words that may follow, as shown in the help. With `...` there may be several. */
  readonly words?: string;
}

const READING: readonly Mode[] = ['screens', 'list', 'show', 'status', 'copy'];
const ON_MESSAGES: readonly Mode[] = ['copy', 'move', 'flag', 'expunge'];
const ON_FOLDER: readonly Mode[] = [...READING, ...ON_MESSAGES, 'append', 'folders'];
const UPKEEP: readonly Mode[] = ['create', 'rename', 'remove', 'subscribe', 'unsubscribe'];
const WRITING: readonly Mode[] = ['screens', 'send'];

/** Parsing and `-h` both come from these three tables. */
export const GENERAL_OPTIONS = {
  f: { values: ['FOLDER'], modes: ON_FOLDER, help: 'Use this folder instead of the inbox' },
  F: { values: ['FILE'], modes: ['screens'], help: 'Page through a text file, and nothing else' },
  c: { values: ['N'], modes: [...ON_FOLDER, ...UPKEEP], help: 'Look for folders in collection number N' },
  i: { modes: ['screens'], help: 'Start in the message index' },
  n: { values: ['N'], modes: ['screens'], help: 'Start in the index, at message N' },
  o: { modes: READING, help: 'Open the first folder read-only' },
  sort: {
    values: ['ORDER'],
    modes: ['screens', 'list'],
    help: 'arrival, date, subject, orderedsubj, thread, from, size, to or cc; add /reverse to turn it round',
  },
  attach: {
    values: ['FILE'],
    repeats: true,
    modes: WRITING,
    help: 'Write a message with this file attached',
  },
  subject: { values: ['TEXT'], modes: WRITING, help: 'Its subject' },
  cc: { values: ['ADDRESS'], repeats: true, modes: WRITING, help: 'Send a copy of it' },
  bcc: { values: ['ADDRESS'], repeats: true, modes: WRITING, help: 'Send a blind copy of it' },
  p: { values: ['PINERC'], help: 'Use this personal configuration instead of ~/.pinerc' },
  P: { values: ['CONF'], help: 'Use this system configuration' },
  x: { values: ['EXCEPTIONS'], help: 'Use this exceptions configuration' },
  demo: { help: 'Try it on made-up mail in a throwaway home' },
  h: { help: 'Show this help' },
  v: { help: 'Show the version' },
} as const satisfies Record<string, Option>;

export const COMMAND_OPTIONS: Readonly<Record<CommandName, CommandOption>> = {
  list: { help: 'Print a line for each message' },
  show: { values: ['SET'], help: 'Print messages by number, as 1,3:9,12:*' },
  send: { words: 'ADDRESS...', help: 'Send standard input' },
  folders: { words: '[PATTERN]', help: 'List folders; * matches anything, % anything in one level' },
  status: { help: "Print the folder's counts" },
  create: { values: ['NAME'], help: 'Make a folder, or with a final / a directory' },
  rename: { values: ['OLD', 'NEW'], help: 'Rename a folder' },
  remove: { values: ['NAME'], help: 'Remove a folder' },
  subscribe: { values: ['NAME'], help: 'Subscribe to a folder or newsgroup' },
  unsubscribe: { values: ['NAME'], help: 'Unsubscribe from one' },
  append: { help: 'Add the message on standard input to the folder' },
  copy: { values: ['DEST'], help: 'Copy the chosen messages to another folder' },
  move: { values: ['DEST'], help: 'Move them there' },
  flag: { values: ['CHANGES'], help: "Change their flags, as '+\\Seen -Work'" },
  expunge: { help: 'Remove the messages marked deleted' },
};

export const COMMAND_MODIFIERS = {
  messages: { values: ['SET'], modes: ON_MESSAGES, help: 'Choose messages by number' },
  search: {
    values: ['KEYS'],
    modes: ['list', ...ON_MESSAGES],
    help: "Choose them in IMAP's words, as 'UNSEEN FROM ann'",
  },
  limit: { values: ['N'], modes: ['list'], help: 'Stop -list after N messages' },
  part: {
    values: ['SECTION'],
    modes: ['show'],
    help: 'Have -show print only this part, decoded, as 2 or 1.2',
  },
  raw: {
    modes: ['show', 'send'],
    help: 'With -show, the exact bytes; with -send, the input is a whole message',
  },
  subscribed: { modes: ['folders'], help: 'List only the subscribed folders' },
  containing: {
    values: ['TEXT'],
    modes: ['folders'],
    help: 'List only the folders with this text in a message',
  },
  force: { modes: ['remove'], help: 'Remove a folder even though it has mail' },
  json: { modes: COMMANDS, help: 'Print one JSON object a line' },
} as const satisfies Record<string, Option>;

export type OptionName = keyof typeof GENERAL_OPTIONS | CommandName | keyof typeof COMMAND_MODIFIERS;

export const OPTIONS: Readonly<Record<OptionName, Option>> = {
  ...GENERAL_OPTIONS,
  ...COMMAND_OPTIONS,
  ...COMMAND_MODIFIERS,
};

export const ALIASES: Readonly<Record<string, OptionName>> = { help: 'h', version: 'v' };
