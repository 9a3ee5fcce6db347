import type { FeatureDefinition } from '../definitions.js';

export const EDITOR_FEATURES = {
  'warn-if-blank-subject': { default: false, help: 'Ask before sending a message that has no subject.' },
  'warn-if-attachment-missing': {
    default: true,
    help: 'Ask before sending a message that speaks of an attachment and has none.',
  },
} as const satisfies Record<string, FeatureDefinition>;
