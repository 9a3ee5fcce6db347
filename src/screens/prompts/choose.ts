import { safeText } from '../../text/safe-text.js';
import { clip, textWidth } from '../../text/width.js';
import { helpWhileTyping } from '../parts/help.js';
import { redraw } from '../parts/redraw.js';
import { bindCommands, type Command, type Keymap } from '../shell/command.js';
import type { Prompt } from '../shell/surface.js';
import { THEME } from '../shell/theme.js';
import type { Ui } from '../shell/ui.js';

export interface Choice<Value> {
  readonly key: string;
  readonly label: string;
  readonly value: Value;
  /** Where the label does not say it all. */
  readonly help?: string;
}

class ChoicePrompt<Value> implements Prompt {
  readonly keymap: Keymap;

  constructor(
    readonly ui: Ui,
    private readonly question: string,
    choices: readonly Choice<Value>[],
    preset: Value,
    finish: (value: Value | null) => void,
  ) {
    const commands = choices.map(({ key, label, value, help }): Command<unknown> => ({
      name: label,
      keys: value === preset ? [key, 'Return', '^J'] : [key],
      label: value === preset ? `[${label}]` : label,
      help: help ?? label,
      run: () => finish(value),
    }));
    const cancel = {
      name: 'cancel',
      keys: ['^C'],
      label: 'Cancel',
      help: 'Do nothing',
      run: () => finish(null),
    };
    const help = { ...helpWhileTyping, keys: ['?', '^G'] };
    const about = `${question} Press one key. Return gives the answer that is in brackets on the menu.`;
    const menu = [[help, cancel, ...commands.slice(0, 10)]];
    this.keymap = bindCommands<this>({ about, menu, unlisted: [...commands.slice(10), redraw] }, this);
  }

  drawPrompt(columns: number): ReturnType<Prompt['drawPrompt']> {
    const text = clip(`${safeText(this.question)} `, columns - 1);
    return { line: [{ text, style: THEME.prompt }], cursorColumn: textWidth(text) };
  }
}

/** Asks for one key. Null when the user cancels. */
export function choose<Value>(
  ui: Ui,
  question: string,
  choices: readonly Choice<Value>[],
  preset: Value,
): Promise<Value | null> {
  return ui.visit<Value | null>((finish) => new ChoicePrompt(ui, question, choices, preset, finish));
}

export function confirm(ui: Ui, question: string, preset: boolean): Promise<boolean | null> {
  const choices = [
    { key: 'Y', label: 'Yes', value: true },
    { key: 'N', label: 'No', value: false },
  ];
  return choose(ui, question, choices, preset);
}
