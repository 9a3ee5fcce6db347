import { insertText, replaceText, typeText } from '../../editor/editing.js';
import { undoable } from '../../editor/history.js';
import { down, textEnd, up } from '../../editor/movement.js';
import { createEditor, type Edit, editorText, type EditorState, moveCursor } from '../../editor/state.js';
import type { Frame, Line } from '../../terminal/frame.js';
import { THEME } from '../shell/theme.js';
import { editedLine } from './edited-line.js';

/** Labelled fields, one above the other: the composer's header, or an address book entry. */
export class Form<Field extends string> {
  /** One for all the fields, so that text can be moved between them. */
  private cutText: string = '';
  private readonly editors = new Map<Field, EditorState>();

  constructor(
    private readonly labels: Readonly<Record<Field, string>>,
    /** The fields on show, in order. */
    public shown: readonly Field[],
    public focus: Field,
    /** A longer label pushes its own value along. */
    private readonly labelWidth: number = Math.max(
      ...Object.values<string>(labels).map(({ length }) => length),
    ),
  ) {}

  /** Lines are joined by line breaks. */
  text(field: Field): string {
    return editorText(this.editor(field));
  }

  editor(field: Field): EditorState {
    return this.editors.get(field) ?? createEditor('');
  }

  /** All but a field's first value can be undone. */
  set(field: Field, text: string): void {
    const editor = this.editors.get(field);
    this.editors.set(field, textEnd(editor ? undoable(replaceText(text))(editor) : createEditor(text)));
  }

  edit(change: Edit): void {
    const edited = undoable(change)({ ...this.editor(this.focus), cutText: this.cutText });
    this.cutText = edited.cutText;
    this.editors.set(this.focus, edited);
  }

  /** `joint` stands in for each line break in pasted text. */
  type(text: string, joint: string, isPasted: boolean = false): void {
    const joined = text.replace(/\n+$/, '').replace(/,?\s*\n\s*/g, joint);
    this.edit(isPasted ? insertText(joined) : typeText(joined));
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
  valueWidth(columns: number, field: Field = this.focus): number {
    return Math.max(1, columns - this.label(field).length - 1);
  }

  /** The field at a row and column of what `draw` gave, and the move that puts its cursor there. */
  placeAt(row: number, column: number, columns: number): { field: Field; move: Edit } | null {
    const place = this.rows()[row];
    if (!place) return null;
    const { field, line, text } = place;
    const { cursor } = this.editor(field);
    const width = this.valueWidth(columns, field);
    const holdsCursor = field === this.focus && line === cursor.line;
    const offset = editedLine(text, holdsCursor ? cursor.offset : null, width).offsetAt(
      column - columns + width,
    );
    return { field, move: (state) => moveCursor(state, { line, offset }) };
  }

  draw(columns: number, hasCursor: boolean): Frame {
    const lines: Line[] = [];
    let cursor: Frame['cursor'] = null;
    for (const { field, line, text: whole } of this.rows()) {
      const width = this.valueWidth(columns, field);
      const isFocused = hasCursor && field === this.focus;
      const position = this.editor(field).cursor;
      const holdsCursor = isFocused && line === position.line;
      const { text, cursorColumn } = editedLine(whole, holdsCursor ? position.offset : null, width);
      if (holdsCursor) cursor = { row: lines.length, column: columns - width + cursorColumn };
      const label = this.label(field);
      const style = isFocused ? THEME.cursorLine : THEME.headerName;
      lines.push([
        line === 0 ? { text: label, style } : { text: ' '.repeat(label.length) },
        { text: ` ${text}` },
      ]);
    }
    return { lines, cursor };
  }

  private rows(): { field: Field; line: number; text: string }[] {
    return this.shown.flatMap((field) =>
      this.editor(field).lines.map((text, line) => ({ field, line, text })),
    );
  }

  private label(field: Field): string {
    return `${this.labels[field].padEnd(this.labelWidth)}:`;
  }
}
