import type { FeatureDefinition, SettingDefinition } from '../definitions.js';

export const CONTACT_SETTINGS = {
  'address-book': {
    type: 'list',
    default: ['.addressbook'],
    labelled: true,
    help: 'The file that holds your address book, after an optional label.',
  },
  'address-query-command': {
    type: 'text',
    default: '',
    syntax: 'shell',
    help: "A command that looks people up in an outside directory, as mutt's query_command does. %s is the text.",
  },
} as const satisfies Record<string, SettingDefinition>;

export const CONTACT_FEATURES = {} as const satisfies Record<string, FeatureDefinition>;
