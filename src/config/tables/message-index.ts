import type { FeatureDefinition, SettingDefinition } from '../definitions.js';
import { parseSortOrder } from '../sort-order.js';

export const INDEX_SETTINGS = {
  'sort-key': {
    type: 'text',
    default: 'arrival',
    validate: parseSortOrder,
    help: 'The order of the index, such as date, thread or from/reverse.',
  },
} as const satisfies Record<string, SettingDefinition>;

export const INDEX_FEATURES = {
  'delete-skips-deleted': { default: true, help: 'After D, move to the next message that is not deleted.' },
  'mark-for-cc': { default: true, help: 'In the index, mark with "-" the messages that name you in Cc.' },
} as const satisfies Record<string, FeatureDefinition>;
