/** What `pine` is asked to do: open its screens, or run one of the commands that need none. */
export type Mode = 'screens' | 'list' | 'show' | 'send';

export interface Option {
  /** A word for each value that it takes, as shown in the help. */
  readonly values?: readonly string[];
  readonly repeats?: boolean;
  /** Where it has an effect; anywhere when absent. Using it elsewhere is an error, never ignored. */
  readonly modes?: readonly Mode[];
  readonly help: string;
}

const IN_FOLDER: readonly Mode[] = ['screens', 'list', 'show'];

/** Parsing and `-h` both come from this table. */
export const OPTIONS = {
  f: { values: ['FOLDER'], modes: IN_FOLDER, help: 'Open this folder instead of the inbox' },
  c: { values: ['N'], modes: IN_FOLDER, help: 'Look for that folder in collection number N' },
  i: { modes: ['screens'], help: 'Start in the message index' },
  n: { values: ['N'], modes: ['screens'], help: 'Start in the index, at message N' },
  o: { modes: IN_FOLDER, help: 'Open the first folder read-only' },
  sort: {
    values: ['ORDER'],
    modes: ['screens', 'list'],
    help: 'arrival, date, subject, orderedsubj, thread, from, size, to or cc; add /reverse to turn it round',
  },
  attach: {
    values: ['FILE'],
    repeats: true,
    modes: ['screens', 'send'],
    help: 'Compose with this file attached',
  },
  p: { values: ['PINERC'], help: 'Use this personal configuration instead of ~/.pinerc' },
  P: { values: ['CONF'], help: 'Use this system configuration' },
  x: { values: ['EXCEPTIONS'], help: 'Use this exceptions configuration' },
  demo: { help: 'Try it on made-up mail in a throwaway home' },
  h: { help: 'Show this help' },
  v: { help: 'Show the version' },

  list: { modes: ['list'], help: 'Print a line for each message' },
  limit: { values: ['N'], modes: ['list'], help: 'Stop after N messages' },
  show: { values: ['SET'], modes: ['show'], help: 'Print messages by number, as 1,3:9,12:*' },
  part: { values: ['SECTION'], modes: ['show'], help: 'Print only this part, decoded, as 2 or 1.2' },
  send: { modes: ['send'], help: 'Send standard input to the addresses' },
  subject: { values: ['TEXT'], modes: ['screens', 'send'], help: 'The subject' },
  cc: { values: ['ADDRESS'], repeats: true, modes: ['screens', 'send'], help: 'Send a copy' },
  bcc: { values: ['ADDRESS'], repeats: true, modes: ['screens', 'send'], help: 'Send a blind copy' },
  raw: {
    modes: ['show', 'send'],
    help: 'With -show, the exact bytes; with -send, the input is a whole message',
  },
  json: { modes: ['list', 'show', 'send'], help: 'Print one JSON object a line' },
} as const satisfies Record<string, Option>;

export type OptionName = keyof typeof OPTIONS;

export const ALIASES: Readonly<Record<string, OptionName>> = { help: 'h', version: 'v' };

export const COMMANDS = ['list', 'show', 'send'] as const satisfies readonly (Mode & OptionName)[];
