import { DEFAULT_COLLECTION, parseCollection } from '../collections.js';
import { type FeatureDefinition, LONGEST_WAIT_SECONDS, type SettingDefinition } from '../definitions.js';

export const FOLDER_SETTINGS = {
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
  'news-collections': {
    type: 'list',
    default: [],
    labelled: true,
    validate: parseCollection,
    help: 'Where your newsgroups are, as in {host/nntp}#news.[]. Unset, they are on the nntp-server.',
  },
  'mail-check-interval': {
    type: 'number',
    default: 150,
    range: [0, LONGEST_WAIT_SECONDS],
    help: 'Seconds between checks for new mail. 0 is never.',
  },
} as const satisfies Record<string, SettingDefinition>;

export const FOLDER_FEATURES = {
  'enable-incoming-folders': {
    default: false,
    help: 'Show the list of incoming folders even when it has only INBOX, so that A can add to it.',
  },
  'enable-incoming-folders-checking': {
    default: true,
    help: 'Count the unread mail in the incoming folders, and tell of new mail there.',
  },
  'quit-without-confirm': { default: false, help: 'Quit at once, without asking.' },
  'expunge-without-confirm': { default: false, help: 'Remove deleted messages without asking first.' },
  'expunge-only-manually': {
    default: false,
    help: 'Leave deleted messages in place on closing a folder; only X removes them.',
  },
} as const satisfies Record<string, FeatureDefinition>;
