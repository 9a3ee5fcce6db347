import { typeText } from '../../editor/editing.js';
import { down, up } from '../../editor/movement.js';
import { createEditor, type Edit, editorText, type EditorState } from '../../editor/state.js';
import type { Frame, Line } from '../../terminal/frame.js';
import { THEME } from '../shell/theme.js';
import { editedLine } from './edited-line.js';

/** Labelled fields, one above the other: the composer's header, or an address book entry. */
export class Form<Field extends string> {
  private readonly editors = new Map<Field, EditorState>();
  private readonly labelWidth: number;

  constructor(
    private readonly labels: Readonly<Record<Field, string>>,
    /** The fields on show, in order. */
    public shown: readonly Field[],
    public focus: Field,
  ) {
    this.labelWidth = Math.max(...Object.values<string>(labels).map((label) => label.length));
  }

  /** Lines are joined by line breaks. */
  text(field: Field): string {
    return editorText(this.editor(field));
  }

  set(field: Field, text: string): void {
    this.editors.set(field, createEditor(text, { offset: text.length }));
  }

  edit(change: Edit): void {
    this.editors.set(this.focus, change(this.editor(this.focus)));
  }

  /** `joint` stands in for each line break in pasted text. */
  type(text: string, joint: string): void {
    this.edit(typeText(text.replace(/\n+$/, '').replace(/,?\s*\n\s*/g, joint)));
  }

  /** Moves within a field of several lines. False at its edge, where the move is to another field. */
  moveWithin(direction: 1 | -1): boolean {
    const { cursor, lines } = this.editor(this.focus);
    if (lines[cursor.line + direction] === undefined) return false;
    this.edit(direction > 0 ? down : up);
    return true;
  }

  neighbour(direction: 1 | -1): Field | undefined {
    return this.shown[this.shown.indexOf(this.focus) + direction];
  }

  /** The cells left for a value on a screen this wide. */
  valueWidth(columns: number): number {
    return Math.max(1, columns - this.labelWidth - ': '.length);
  }

  draw(columns: number, hasCursor: boolean): Frame {
    const width = this.valueWidth(columns);
    const lines: Line[] = [];
    let cursor: Frame['cursor'] = null;
    for (const field of this.shown) {
      const editor = this.editor(field);
      const isFocused = hasCursor && field === this.focus;
      for (const [index, line] of editor.lines.entries()) {
        const holdsCursor = isFocused && index === editor.cursor.line;
        const { text, cursorColumn } = editedLine(line, holdsCursor ? editor.cursor.offset : null, width);
        if (holdsCursor) cursor = { row: lines.length, column: columns - width + cursorColumn };
        const label = `${this.labels[field].padEnd(this.labelWidth)}:`;
        const style = isFocused ? THEME.cursorLine : THEME.headerName;
        lines.push([
          index === 0 ? { text: label, style } : { text: ' '.repeat(label.length) },
          { text: ` ${text}` },
        ]);
      }
    }
    return { lines, cursor };
  }

  private editor(field: Field): EditorState {
    return this.editors.get(field) ?? createEditor('');
  }
}
