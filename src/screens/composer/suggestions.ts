import { setTimeout as wait } from 'node:timers/promises';
import { type Edit, type EditorState, lineText, replaceRange } from '../../editor/state.js';
import { splitAddressList } from '../../message/address.js';
import type { Suggestion } from '../../services/contacts.js';
import { errorMessage } from '../../system/errors.js';
import type { Line } from '../../terminal/frame.js';
import { oneLine, safeText } from '../../text/safe-text.js';
import { fit } from '../../text/width.js';
import type { ScreenContext } from '../context.js';
import { THEME } from '../shell/theme.js';

const MOST_SHOWN = 5;
/** One letter matches too much to be of use. */
const LEAST_TYPED = 2;
/** An outside directory is asked only at a pause in the typing. */
const QUERY_PAUSE_MS = 300;
const MARGIN = 10;

/** Addresses that match the one being typed. They are only shown: none is used unless the user picks it. */
export class Suggestions {
  private found: readonly Suggestion[] = [];
  private picked: number | null = null;
  private typed: string = '';
  private search = new AbortController();
  private fromBooks: Promise<void> = Promise.resolve();

  constructor(private readonly context: ScreenContext) {}

  get isPicking(): boolean {
    return this.picked !== null;
  }

  /** Looks for what is being typed at the end of a line. No key waits for that. */
  follow(editor: EditorState): void {
    const line = lineText(editor);
    const last = editor.cursor.offset === line.length ? (splitAddressList(line).at(-1) ?? '') : '';
    const typed = line.trimEnd().endsWith(last) ? line.slice(line.lastIndexOf(last)) : '';
    const shown = this.found;
    this.dismiss();
    if (typed.length < LEAST_TYPED || !this.context.services.settings.feature('suggest-addresses')) return;
    // The old ones stay up until the new are in, so that the list does not flicker.
    [this.typed, this.found] = [typed, shown];
    const { signal } = this.search;
    this.fromBooks = this.askBooks(signal);
    void this.askDirectory(signal);
  }

  dismiss(): void {
    this.search.abort();
    this.search = new AbortController();
    [this.found, this.picked] = [[], null];
  }

  /** Moves through the list; past either end, none is picked. False if there is no list. */
  async step(direction: 1 | -1): Promise<boolean> {
    await this.fromBooks;
    const next = (this.picked ?? -1) + direction;
    this.picked = this.found[next] ? next : null;
    return this.found.length > 0;
  }

  /** The edit that puts a suggestion in the place of what was typed. Null if there is no such one. */
  taking(position: number | null = this.picked): Edit | null {
    const suggestion = this.found[position ?? -1];
    if (!suggestion) return null;
    const { length } = this.typed;
    return (state) => {
      const from = { ...state.cursor, offset: state.cursor.offset - length };
      return replaceRange(state, { from, to: state.cursor }, oneLine(suggestion.text));
    };
  }

  draw(columns: number): Line[] {
    return this.found.map(({ label }, position) => [
      { text: fit(position === 0 && !this.isPicking ? '^W picks' : '', MARGIN), style: THEME.signature },
      {
        text: fit(safeText(oneLine(label)), columns - MARGIN),
        style: position === this.picked ? THEME.cursorLine : THEME.note,
      },
    ]);
  }

  private async askBooks(signal: AbortSignal): Promise<void> {
    const { ui, services } = this.context;
    // A book that cannot be read is told of when the field is left.
    const found = await services.contacts.suggest(this.typed.trim(), MOST_SHOWN).catch(() => []);
    if (signal.aborted) return;
    this.found = found;
    ui.refresh();
  }

  private async askDirectory(signal: AbortSignal): Promise<void> {
    const { ui, services } = this.context;
    try {
      await Promise.all([this.fromBooks, wait(QUERY_PAUSE_MS, undefined, { signal })]);
      const answers = await services.contacts.query(this.typed.trim(), signal);
      if (signal.aborted) return;
      const fresh = answers.filter((answer) => !this.found.some(({ text }) => text === answer.text));
      this.found = [...this.found, ...fresh].slice(0, MOST_SHOWN);
      ui.refresh();
    } catch (error) {
      if (!signal.aborted) ui.say(errorMessage(error));
    }
  }
}
