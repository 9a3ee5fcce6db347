import { FEATURES, type FeatureName } from './features-table.js';
import { SETTINGS, type SettingName, type SettingOfType } from './settings-table.js';

export type SettingSource = 'default' | 'system' | 'personal' | 'exceptions' | 'command-line' | 'fixed';

/** A value that some layer gave, of the type that the table names for its setting. */
export interface ChosenValue {
  readonly value: string | number | readonly string[];
  readonly source: SettingSource;
}

/** The settings in force: expanded, checked, and with the table's defaults for the rest. */
export class Settings {
  constructor(
    private readonly chosen: ReadonlyMap<SettingName, ChosenValue>,
    readonly pinercPath: string,
    readonly pinercExists: boolean,
  ) {}

  /** Empty when there is no value. */
  text(name: SettingOfType<'text'>): string {
    const value = this.chosen.get(name)?.value;
    return typeof value === 'string' ? value : SETTINGS[name].default;
  }

  list(name: SettingOfType<'list'>): readonly string[] {
    const value = this.chosen.get(name)?.value;
    return typeof value === 'object' ? value : SETTINGS[name].default;
  }

  number(name: SettingOfType<'number'>): number {
    const value = this.chosen.get(name)?.value;
    return typeof value === 'number' ? value : SETTINGS[name].default;
  }

  feature(name: FeatureName): boolean {
    const mention = this.list('feature-list').findLast((item) => item === name || item === `no-${name}`);
    return mention === undefined ? FEATURES[name].default : mention === name;
  }

  /** The highest layer that had a say in the value. */
  source(name: SettingName): SettingSource {
    return this.chosen.get(name)?.source ?? 'default';
  }
}
