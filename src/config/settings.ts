import { Turns } from '../system/turns.js';
import { FEATURES, type FeatureName } from './features-table.js';
import { type ChosenValue, mergeLayers, type SettingSource } from './layers.js';
import { type Layers, saveSetting, type SettingChange } from './save-setting.js';
import { SETTINGS, type SettingName, type SettingOfType } from './settings-table.js';

/** The settings in force: expanded, checked, and with the table's defaults for the rest. */
export class Settings {
  readonly pinercPath: string;
  private chosen: ReadonlyMap<SettingName, ChosenValue>;
  private readonly saves = new Turns();

  constructor(
    private layers: Layers,
    /** At the start. */
    readonly pinercExists: boolean,
  ) {
    this.pinercPath = layers.pinercPath;
    this.chosen = mergeLayers(layers.assignments, layers.environment);
  }

  /**
   * Changes a setting, here and in its file as that is now. Gives a note for the user if the file could not be
   * changed, and fails, having changed nothing, if the setting is fixed or the value is bad.
   */
  save(name: SettingName, change: SettingChange): Promise<string | null> {
    return this.saves.take(async () => {
      const { assignments, note } = await saveSetting(this.layers, name, change);
      this.layers = { ...this.layers, assignments };
      this.chosen = mergeLayers(assignments, this.layers.environment);
      return note;
    });
  }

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
