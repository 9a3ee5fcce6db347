import { MailError } from '../system/errors.js';
import { DEFAULT_COLLECTION, parseCollection } from './collections.js';
import { parseSortOrder } from './sort-order.js';

/** Throws a MailError that says what is allowed. */
type Validator = (value: string) => unknown;

export interface TextSetting {
  readonly type: 'text';
  readonly default: string;
  readonly help: string;
  /** `shell`: `$` and `~` are left for the shell. `escaped`: `\n` and its kind stand for characters. */
  readonly syntax?: 'shell' | 'escaped';
  readonly validate?: Validator;
}

export interface ListSetting {
  readonly type: 'list';
  readonly default: readonly string[];
  readonly help: string;
  /** An item may start with a label, so its quotes are left for `splitLabel`. */
  readonly labelled?: true;
  /** Called for each item. */
  readonly validate?: Validator;
}

export interface NumberSetting {
  readonly type: 'number';
  readonly default: number;
  readonly help: string;
  readonly range: readonly [lowest: number, highest: number];
}

export type SettingDefinition = TextSetting | ListSetting | NumberSetting;

/** RFC 5322 section 2.1.1. */
const LONGEST_LINE = 998;
/** A timer set for more than 2^31 milliseconds fires at once. */
const LONGEST_WAIT_SECONDS = 2_000_000;

/** A setting is listed here only if it takes effect. */
export const SETTINGS = {
  'personal-name': { type: 'text', default: '', help: 'Your name, as the From line shows it.' },
  'user-id': { type: 'text', default: '', help: 'Your address up to the @. Unset, it is your login name.' },
  'user-domain': {
    type: 'text',
    default: '',
    help: 'Your address after the @. It also completes an address typed without one.',
  },
  'alt-addresses': {
    type: 'list',
    default: [],
    help: 'Other addresses that are yours. A reply to all leaves them out.',
  },
  'inbox-path': {
    type: 'text',
    default: '',
    help: 'Where new mail arrives: a path or {server}INBOX. Unset, it is $MAIL or the system spool.',
  },
  'incoming-folders': {
    type: 'list',
    default: [],
    labelled: true,
    help: 'Further folders that receive mail, each after an optional label.',
  },
  'folder-collections': {
    type: 'list',
    default: [DEFAULT_COLLECTION],
    labelled: true,
    validate: parseCollection,
    help: "Where your folders are: an optional label, then a name with [] in the folder's place.",
  },
  'default-fcc': {
    type: 'text',
    default: 'sent-mail',
    help: 'The folder for copies of the mail you send. "" keeps none.',
  },
  'default-saved-msg-folder': {
    type: 'text',
    default: 'saved-messages',
    help: 'The folder that Save suggests.',
  },
  'postponed-folder': {
    type: 'text',
    default: 'postponed-msgs',
    help: 'The folder for messages put aside with ^O.',
  },
  'smtp-server': {
    type: 'list',
    default: [],
    help: 'Servers to send through, tried in turn, or >DIRECTORY for a spool.',
  },
  'sendmail-path': {
    type: 'text',
    default: '',
    help: 'A program, with its options, that takes outgoing mail on its standard input and the recipients as arguments.',
  },
  'password-command': {
    type: 'text',
    default: '',
    syntax: 'shell',
    help: 'A shell command that prints your password, so that you are not asked for it.',
  },
  'ssh-path': {
    type: 'text',
    default: '',
    help: 'The ssh program. Setting it reaches IMAP servers through ssh, with no password.',
  },
  'ssh-command': {
    type: 'text',
    default: '',
    help: 'How it is run; each %s is in turn the path, host, user and service. Unset: %s %s -l %s exec /etc/r%sd',
  },
  'nntp-server': {
    type: 'list',
    default: [],
    help: 'The news server for names such as #news.comp.mail.pine. The first is used.',
  },
  'newsrc-path': {
    type: 'text',
    default: '.newsrc',
    help: 'The file that lists your newsgroups and the articles that you have read.',
  },
  'customized-hdrs': {
    type: 'list',
    default: [],
    validate: validateHeader,
    help: 'Headers for every message you write, each as Name: value. From is allowed.',
  },
  'signature-file': {
    type: 'text',
    default: '.signature',
    help: 'The file whose text signs your messages. "" signs none.',
  },
  'literal-signature': {
    type: 'text',
    default: '',
    syntax: 'escaped',
    help: 'The signature itself, with \\n between lines. It wins over signature-file.',
  },
  'address-book': {
    type: 'list',
    default: ['.addressbook'],
    labelled: true,
    help: 'The file that holds your address book, after an optional label.',
  },
  'sort-key': {
    type: 'text',
    default: 'arrival',
    validate: parseSortOrder,
    help: 'The order of the index, such as date, thread or from/reverse.',
  },
  'composer-wrap-column': {
    type: 'number',
    default: 74,
    range: [1, LONGEST_LINE],
    help: 'The column at which the composer starts a new line.',
  },
  'reply-indent-string': {
    type: 'text',
    default: '> ',
    help: 'What goes before each quoted line. Put it in quotes to keep a final space.',
  },
  'mail-check-interval': {
    type: 'number',
    default: 150,
    range: [0, LONGEST_WAIT_SECONDS],
    help: 'Seconds between checks for new mail. 0 is never.',
  },
  'tcp-open-timeout': {
    type: 'number',
    default: 30,
    range: [1, LONGEST_WAIT_SECONDS],
    help: 'Seconds to wait for a server to take a connection.',
  },
  'feature-list': {
    type: 'list',
    default: [],
    help: 'Features to turn on, or with no- before the name, off.',
  },
} as const satisfies Record<string, SettingDefinition>;

export type SettingName = keyof typeof SETTINGS;

export type SettingOfType<Type extends SettingDefinition['type']> = {
  [Name in SettingName]: (typeof SETTINGS)[Name]['type'] extends Type ? Name : never;
}[SettingName];

export function isSettingName(name: string): name is SettingName {
  return Object.hasOwn(SETTINGS, name);
}

/** As in Pine, a name alone is a header with no value. */
function validateHeader(item: string): void {
  if (/^[!-9;-~]+\s*(?::.*)?$/.test(item)) return;
  throw new MailError('config', `"${item}" is not Name: value. A header with a comma needs quotes round it`);
}
