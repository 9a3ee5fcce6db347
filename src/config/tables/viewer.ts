import type { FeatureDefinition, SettingDefinition } from '../definitions.js';

export const VIEWER_SETTINGS = {} as const satisfies Record<string, SettingDefinition>;

export const VIEWER_FEATURES = {
  'prefer-plain-text': { default: false, help: 'Show the plain text of a message that also comes as HTML.' },
} as const satisfies Record<string, FeatureDefinition>;
