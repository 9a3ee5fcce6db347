import type { ListedPart } from '../../message/render/part-list.js';
import type { Frame, Size } from '../../terminal/frame.js';
import { safeText } from '../../text/safe-text.js';
import { clipStart } from '../../text/width.js';
import { writeToFile } from '../actions/write-to-file.js';
import { printText } from '../actions/print.js';
import type { ScreenContext } from '../context.js';
import { menuPages } from '../parts/help.js';
import { BACK_KEYS } from '../parts/list-commands.js';
import { pageDown, pageUp } from '../parts/pager.js';
import { redraw } from '../parts/redraw.js';
import { bindCommands, type Command, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import type { Ui } from '../shell/ui.js';
import { textParagraphs } from './message-text.js';
import type { Paragraph } from './paragraph.js';
import {
  END_COMMANDS,
  follow,
  followCurrent,
  LINE_COMMANDS,
  nextLink,
  previousLink,
  type ReaderScreen,
  whereIs,
} from './reader-commands.js';
import { Reader } from './reader.js';

/** Something to read that is not a message in a folder. */
export interface Document {
  readonly title: string;
  /** Such as `part 2`, or the name of a file. */
  readonly name: string;
  readonly paragraphs: () => Iterable<Paragraph>;
  /** For printing, saving and forwarding. */
  readonly text: (signal: AbortSignal) => Promise<string>;
  /** For an enclosed message. */
  readonly parts?: { list(): Promise<void>; view(part: ListedPart): Promise<void> };
}

const exit: Command<DocumentScreen> = {
  name: 'exit',
  keys: ['E', 'Q', ...BACK_KEYS],
  label: 'Exit Viewer',
  help: 'Stop reading this',
  run: (screen) => screen.exit(),
};

const listParts: Command<DocumentScreen> = {
  name: 'attachments',
  keys: ['>', 'V', '.', 'Right'],
  label: 'ViewAttch',
  help: 'List the parts of an enclosed message',
  when: [{ holds: ({ document }) => document.parts !== undefined, otherwise: 'This has no parts' }],
  run: ({ document }) => document.parts?.list(),
};

const print: Command<DocumentScreen> = {
  name: 'print',
  keys: ['%'],
  label: 'Print',
  help: 'Print the text',
  async run({ context, document }) {
    await printText(context, document.name, document.text);
  },
};

const forward: Command<DocumentScreen> = {
  name: 'forward',
  keys: ['F'],
  label: 'Fwd Email',
  help: 'Write a message with this text in it',
  async run({ ui, context, document }) {
    const [draft, text] = [await context.services.drafter.fresh(), await ui.busy('Fetching', document.text)];
    await context.go.compose({ ...draft, text: `${draft.text || '\n'}\n${text}` });
  },
};

const save: Command<DocumentScreen> = {
  name: 'save',
  keys: ['S'],
  label: 'Save',
  help: 'Save the text in a file, as UTF-8',
  async run({ context, document }) {
    await writeToFile(context, { label: 'SAVE: Copy text', suggested: '' }, async function* (signal) {
      yield Buffer.from(await document.text(signal));
    });
  },
};

export const DOCUMENT_COMMANDS: CommandTable<DocumentScreen> = {
  about: 'A file, or one part of a message.',
  menu: menuPages<DocumentScreen>(
    [exit, listParts, null, null, pageUp, pageDown, print, whereIs, forward, save],
    [followCurrent, null, previousLink, nextLink, ...END_COMMANDS],
  ),
  unlisted: [...LINE_COMMANDS, redraw],
};

class DocumentScreen implements Screen, ReaderScreen {
  readonly keymap: Keymap = bindCommands(DOCUMENT_COMMANDS, this);
  readonly ui: Ui;
  readonly pager: Reader;

  constructor(
    readonly context: ScreenContext,
    readonly document: Document,
    readonly exit: () => void,
  ) {
    this.ui = context.ui;
    this.pager = new Reader(context);
    this.pager.show(document.paragraphs);
  }

  title(): Title {
    const { title, name } = this.document;
    return {
      name: title,
      folder: null,
      position: `${clipStart(safeText(name), this.ui.room.columns / 3)} ${this.pager.progress}`,
    };
  }

  draw(room: Size): Frame {
    return this.pager.draw(room);
  }

  click(row: number, column: number): Promise<void> {
    return follow(this, this.pager.chooseAt(row, column));
  }

  async viewPart(part: ListedPart): Promise<void> {
    await this.document.parts?.view(part);
  }

  leave(): void {
    this.pager.close();
  }
}

export function showDocument(context: ScreenContext, document: Document): Promise<void> {
  return context.ui.visit<void>((finish) => new DocumentScreen(context, document, finish));
}

export function showPlainText(
  context: ScreenContext,
  title: string,
  name: string,
  text: string,
): Promise<void> {
  return showDocument(context, {
    title,
    name,
    paragraphs: () => textParagraphs(text),
    text: () => Promise.resolve(text),
  });
}
