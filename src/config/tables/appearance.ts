import type { FeatureDefinition, SettingDefinition } from '../definitions.js';

export const APPEARANCE_SETTINGS = {} as const satisfies Record<string, SettingDefinition>;

export const APPEARANCE_FEATURES = {} as const satisfies Record<string, FeatureDefinition>;
