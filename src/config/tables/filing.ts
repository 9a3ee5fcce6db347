import type { FeatureDefinition, SettingDefinition } from '../definitions.js';

export const FILING_SETTINGS = {
  'default-saved-msg-folder': {
    type: 'text',
    default: 'saved-messages',
    help: 'The folder that Save suggests.',
  },
} as const satisfies Record<string, SettingDefinition>;

export const FILING_FEATURES = {
  'save-will-not-delete': { default: false, help: 'Do not mark a message deleted after saving it.' },
} as const satisfies Record<string, FeatureDefinition>;
