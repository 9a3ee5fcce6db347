import type { MimePart } from '../../message/mime-part.js';
import { readDecoded, readText } from '../../message/parts.js';
import { describePart, describeSize } from '../../message/render/part-list.js';
import type { RenderedMessage } from '../../message/render/render-message.js';
import { harmlessFilename } from '../../services/files.js';
import { type MessageRef, sourceOf } from '../../store/message-ref.js';
import { folderTitle, type ScreenContext } from '../context.js';
import { menuPages } from '../parts/help.js';
import { ItemList } from '../parts/item-list.js';
import {
  BACK_KEYS,
  ENTER_KEYS,
  firstItem,
  lastItem,
  nextPage,
  previousPage,
  stepCommands,
} from '../parts/list-commands.js';
import { redraw } from '../parts/redraw.js';
import { showText } from '../parts/text-screen.js';
import { askText } from '../prompts/ask-text.js';
import { confirm } from '../prompts/choose.js';
import { bindCommands, type Command, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { plainLines } from './message-lines.js';

const viewPart: Command<AttachmentIndex> = {
  name: 'view',
  keys: [...ENTER_KEYS, 'V'],
  label: '[View]',
  help: 'Read a part that is text',
  when: [
    {
      holds: ({ current }) => /^(text|message)\//.test(current?.type ?? ''),
      otherwise: 'This part is not text. Press S to save it in a file',
    },
  ],
  async run({ ui, message, current: part }) {
    if (!part) return;
    const text = await ui.busy('Fetching', (signal) => readText(sourceOf(message), part, signal));
    await showText(ui, 'ATTACHED TEXT', (columns) =>
      text.split(/\r?\n/).flatMap((line) => plainLines(line, columns)),
    );
  },
};

const savePart: Command<AttachmentIndex> = {
  name: 'save',
  keys: ['S'],
  label: 'Save',
  help: 'Save the part in a file',
  async run({ ui, context, message, current: part }) {
    if (!part) return;
    const { files } = context.services;
    const answer = await askText(ui, {
      label: 'Copy attachment to file in home directory:',
      about: 'The name for the new file. A name that does not start with / goes in your home directory.',
      initial: harmlessFilename(part.filename),
      completions: (typed) => files.completions(typed),
    });
    const name = answer?.trim();
    const isWanted =
      name &&
      (!(await files.exists(name)) || (await confirm(ui, `File "${name}" exists. Overwrite it?`, false)));
    if (!isWanted) return ui.say('Save cancelled');
    const path = await ui.busy('Saving', (signal) =>
      files.write(name, readDecoded(sourceOf(message), part, signal), signal),
    );
    ui.say(`Part ${part.section} written to ${path}`);
  },
};

export const ATTACHMENT_COMMANDS: CommandTable<AttachmentIndex> = {
  about: 'The parts of the message: its text, and whatever is attached.',
  menu: menuPages<AttachmentIndex>([
    {
      name: 'back',
      keys: BACK_KEYS,
      label: 'Msg',
      help: 'Go back to the message',
      run: (screen) => screen.exit(),
    },
    viewPart,
    ...stepCommands('part', 'Attch'),
    previousPage,
    nextPage,
    savePart,
  ]),
  unlisted: [firstItem, lastItem, redraw],
};

class AttachmentIndex extends ItemList<MimePart> implements Screen {
  readonly keymap: Keymap = bindCommands(ATTACHMENT_COMMANDS, this);

  constructor(
    readonly context: ScreenContext,
    readonly message: MessageRef,
    { parts }: RenderedMessage,
    readonly exit: () => void,
  ) {
    super(context.ui);
    this.items = parts.map(({ part }) => part);
    this.moveTo(parts.findIndex(({ attachment }) => attachment));
  }

  title(): Title {
    return folderTitle(
      this.context.services,
      'ATTACHMENT INDEX',
      `Part ${this.cursor + 1} of ${this.length}`,
    );
  }

  protected rowText(part: MimePart): string {
    return `   ${part.section.padEnd(6)} ${describeSize(part).padStart(10)}  ${describePart(part)}`;
  }
}

export function showAttachments(
  context: ScreenContext,
  message: MessageRef,
  rendered: RenderedMessage,
): Promise<void> {
  return context.ui.visit<void>((finish) => new AttachmentIndex(context, message, rendered, finish));
}
