import { insertText, typeText } from '../../editor/editing.js';
import {
  createEditor,
  cursorOffset,
  type Edit,
  editorText,
  type EditorState,
  markedRange,
} from '../../editor/state.js';
import { showAddress, splitAddressList } from '../../message/address.js';
import {
  ADDRESS_FIELDS,
  type AddressField,
  type Draft,
  type DraftAttachment,
} from '../../services/compose/draft.js';
import type { Frame, Line, Size } from '../../terminal/frame.js';
import { oneLine } from '../../text/safe-text.js';
import { folderTitle, type ScreenContext } from '../context.js';
import { displayed, editedLine } from '../parts/edited-line.js';
import { Form } from '../parts/form.js';
import { bindCommands, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { THEME } from '../shell/theme.js';
import type { Ui } from '../shell/ui.js';
import { attachmentLines, packedList, readAttachmentLines } from './header-text.js';

const LABELS = {
  to: 'To',
  cc: 'Cc',
  bcc: 'Bcc',
  fcc: 'Fcc',
  attachments: 'Attchmnt',
  subject: 'Subject',
} as const;
export type HeaderName = keyof typeof LABELS;

const RICH_FIELDS = Object.keys(LABELS) as HeaderName[];
const PLAIN_FIELDS: readonly HeaderName[] = RICH_FIELDS.filter((field) => field !== 'bcc' && field !== 'fcc');
const SEPARATOR: Line = [{ text: '----- Message Text -----', style: THEME.heading }];

export interface ComposerTables {
  readonly header: CommandTable<Composer>;
  readonly text: CommandTable<Composer>;
}

/** A draft on screen: the header fields above, the text below, and the cursor in one of them. */
export class Composer implements Screen {
  readonly ui: Ui;
  readonly header: Form<HeaderName>;
  body: EditorState;
  isInText: boolean;
  lastSearch: string = '';
  private attachments: readonly DraftAttachment[] = [];
  private readonly keymaps: { readonly header: Keymap; readonly text: Keymap };
  private top: number = 0;

  constructor(
    readonly context: ScreenContext,
    private readonly original: Draft,
    tables: ComposerTables,
    readonly close: () => void,
  ) {
    this.ui = context.ui;
    this.keymaps = { header: bindCommands(tables.header, this), text: bindCommands(tables.text, this) };
    // Blind recipients are never hidden from the one who is sending to them.
    this.header = new Form(LABELS, original.bcc ? RICH_FIELDS : PLAIN_FIELDS, original.to ? 'cc' : 'to');
    for (const field of ADDRESS_FIELDS) this.setAddresses(field, splitAddressList(original[field]));
    this.header.set('fcc', oneLine(original.fcc));
    this.header.set('subject', oneLine(original.subject));
    this.setAttachments(original.attachments);
    const wrapColumn = context.services.settings.number('composer-wrap-column');
    this.body = createEditor(original.text, { offset: original.textCursor, wrapColumn });
    this.isInText = original.textCursor !== undefined;
  }

  get keymap(): Keymap {
    return this.isInText ? this.keymaps.text : this.keymaps.header;
  }

  get draft(): Draft {
    const field = (name: HeaderName): string => this.header.text(name).replaceAll('\n', ' ').trim();
    const attachments = readAttachmentLines(this.header.text('attachments'), this.attachments);
    return {
      ...this.original,
      to: field('to'),
      cc: field('cc'),
      bcc: field('bcc'),
      fcc: field('fcc'),
      subject: field('subject'),
      attachments: attachments.filter((attachment) => typeof attachment !== 'string'),
      text: editorText(this.body),
      textCursor: this.isInText ? cursorOffset(this.body) : undefined,
    };
  }

  title(): Title {
    const names = { reply: 'COMPOSE MESSAGE REPLY', forward: 'FORWARD MESSAGE' };
    const { origin } = this.original;
    return folderTitle(this.context.services, origin ? names[origin.action] : 'COMPOSE MESSAGE');
  }

  type(text: string, isPasted: boolean): void {
    if (this.isInText) this.edit(isPasted ? insertText(text) : typeText(text));
    else this.header.type(text, this.header.focus === 'subject' ? ' ' : ', ');
  }

  edit(change: Edit): void {
    if (this.isInText) this.body = change(this.body);
    else this.header.edit(change);
  }

  /** Checks the field that is being left; the cursor stays there if something is wrong with it. */
  async focus(place: HeaderName | 'text'): Promise<void> {
    if (!this.isInText) await this.settle(this.header.focus);
    this.isInText = place === 'text';
    if (place !== 'text') this.header.focus = place;
  }

  /** Expands nicknames and looks for the files named. The cursor goes to the first field that fails. */
  async settleAll(): Promise<void> {
    for (const field of RICH_FIELDS) {
      await this.settle(field).catch((error: unknown) => {
        if (!this.header.shown.includes(field)) this.header.shown = RICH_FIELDS;
        [this.header.focus, this.isInText] = [field, false];
        throw error;
      });
    }
  }

  toggleRichHeaders(): void {
    const { header } = this;
    const isRich = header.shown.includes('fcc');
    const isKept = (field: HeaderName): boolean => field === 'bcc' && header.text('bcc') !== '';
    header.shown = RICH_FIELDS.filter((field) => !isRich || PLAIN_FIELDS.includes(field) || isKept(field));
    if (!header.shown.includes(header.focus)) header.focus = 'attachments';
  }

  async attach(attachment: DraftAttachment): Promise<void> {
    await this.settle('attachments');
    this.setAttachments([...this.attachments, attachment]);
  }

  rescue(): Promise<void> {
    const { drafts } = this.context.services;
    const { draft } = this;
    return drafts.interrupt(draft).then(() => drafts.release(draft));
  }

  draw({ rows, columns }: Size): Frame {
    const header = this.header.draw(columns, !this.isInText);
    const above = [...header.lines, SEPARATOR];
    const { lines: text, cursor } = this.body;
    const row = header.cursor?.row ?? above.length + cursor.line;
    // As in Pico, text that scrolls puts the cursor mid-screen, so that it is seen in its surroundings.
    if (row < this.top || row >= this.top + rows)
      this.top = row < rows && this.top > 0 ? 0 : Math.max(0, row - (rows >> 1));
    const bottom = Math.min(this.top + rows, above.length + text.length);

    const lines: Line[] = [];
    for (let at = this.top; at < bottom; at++)
      lines.push(above[at] ?? this.textRow(at - above.length, columns));
    const column =
      header.cursor?.column ?? editedLine(text[cursor.line] ?? '', cursor.offset, columns).cursorColumn;
    return { lines, cursor: { row: row - this.top, column } };
  }

  private textRow(index: number, columns: number): Line {
    const { lines, cursor } = this.body;
    const line = lines[index] ?? '';
    const { text } = editedLine(line, this.isInText && index === cursor.line ? cursor.offset : null, columns);
    const marked = markedRange(this.body);
    if (!marked || index < marked.from.line || index > marked.to.line) return [{ text }];
    const start = index === marked.from.line ? displayed(line.slice(0, marked.from.offset)).length : 0;
    const end = index === marked.to.line ? displayed(line.slice(0, marked.to.offset)).length : text.length;
    return [
      { text: text.slice(0, start) },
      { text: text.slice(start, end), style: THEME.marked },
      { text: text.slice(end) },
    ];
  }

  private async settle(field: HeaderName): Promise<void> {
    const { contacts, files, settings } = this.context.services;
    if (field === 'attachments') {
      const items = readAttachmentLines(this.header.text(field), this.attachments);
      const found = items.map((item) =>
        typeof item === 'string' ? files.attachment(item) : Promise.resolve(item),
      );
      this.setAttachments(await Promise.all(found));
    } else if (field !== 'fcc' && field !== 'subject') {
      const { addresses, fcc } = await contacts.expand(this.draft[field]);
      this.setAddresses(field, addresses.map(showAddress));
      const isFccUntouched = this.header.text('fcc') === settings.text('default-fcc');
      if (field === 'to' && fcc && isFccUntouched) this.header.set('fcc', fcc);
    }
  }

  private setAddresses(field: AddressField, addresses: readonly string[]): void {
    this.header.set(field, packedList(addresses.map(oneLine), this.header.valueWidth(this.ui.room.columns)));
  }

  private setAttachments(attachments: readonly DraftAttachment[]): void {
    this.attachments = attachments;
    this.header.set('attachments', attachmentLines(attachments));
  }
}
