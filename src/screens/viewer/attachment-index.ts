import { describePart, describeSize, type ListedPart, withContents } from '../../message/render/part-list.js';
import { deletedParts } from '../../services/viewing/deleted-parts.js';
import type { Attachment } from '../../services/viewing/part-content.js';
import { attachedFiles } from '../../services/viewing/part-files.js';
import { headerMode } from '../../services/views/header-mode.js';
import type { MessageRef } from '../../store/message-ref.js';
import { MailError } from '../../system/errors.js';
import { folderTitle, type ScreenContext } from '../context.js';
import { mainMenu, quit, showIndex } from '../global-commands.js';
import { isEnabled } from '../messages/conditions.js';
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
import { whereIsItem } from '../parts/where-is.js';
import { bindCommands, type Command, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import {
  aboutPart,
  bouncePart,
  deletePart,
  exportPart,
  forwardPart,
  type PartScreen,
  pipePart,
  printPart,
  replyToPart,
  saveAll,
  savePart,
  undeletePart,
  viewExternally,
} from './attachment-commands.js';
import { viewPart } from './view-part.js';

const back: Command<AttachmentIndex> = {
  name: 'back',
  keys: BACK_KEYS,
  label: 'Msg',
  help: 'Go back to the message',
  run: (screen) => screen.exit(),
};

const view: Command<AttachmentIndex> = {
  name: 'view',
  keys: [...ENTER_KEYS, 'V'],
  label: '[View]',
  help: 'Read the part, or open it with the program that mailcap names',
  run: ({ context, attachment }) => viewAttachment(context, attachment),
};

const toggleHeaders: Command<AttachmentIndex> = {
  name: 'header-mode',
  keys: ['H'],
  label: 'HdrMode',
  help: 'Show every header of the message and of those enclosed, or only the usual ones again',
  when: [isEnabled('enable-full-header-cmd')],
  run({ ui, context }) {
    const mode = headerMode(context.services);
    mode.full = !mode.full;
    ui.say(`Display of full headers is now ${mode.full ? 'on' : 'off'}`);
  },
};

/** This screen lies over the message, so it has to go for another to be seen. */
function leaving(command: Command<AttachmentIndex>): Command<AttachmentIndex> {
  return {
    ...command,
    when: [
      { holds: ({ isEnclosed }) => !isEnclosed, otherwise: 'Press < to leave the enclosed message first' },
    ],
    async run(screen, key) {
      await command.run(screen, key);
      screen.exit();
    },
  };
}

export const ATTACHMENT_COMMANDS: CommandTable<AttachmentIndex> = {
  about: 'The parts of the message: its text, and whatever is attached.',
  menu: menuPages<AttachmentIndex>(
    [
      back,
      view,
      ...stepCommands('part', 'Attch'),
      previousPage,
      nextPage,
      deletePart,
      undeletePart,
      savePart,
      exportPart,
    ],
    [
      leaving(mainMenu),
      quit,
      pipePart,
      bouncePart,
      aboutPart,
      whereIsItem,
      printPart,
      leaving(showIndex),
      replyToPart,
      forwardPart,
    ],
    [toggleHeaders, viewExternally, saveAll],
  ),
  unlisted: [firstItem, lastItem, redraw],
};

interface Listing {
  readonly message: MessageRef;
  readonly parts: readonly ListedPart[];
  /** Whether these are the parts of a message inside `message`. */
  readonly isEnclosed: boolean;
}

class AttachmentIndex extends ItemList<Attachment> implements Screen, PartScreen {
  readonly keymap: Keymap = bindCommands(ATTACHMENT_COMMANDS, this);
  readonly isEnclosed: boolean;
  readonly files: readonly Attachment[];

  constructor(
    readonly context: ScreenContext,
    private readonly listing: Listing,
    readonly exit: () => void,
  ) {
    super(context.ui);
    const { message, parts, isEnclosed } = listing;
    this.isEnclosed = isEnclosed;
    this.items = withContents(parts).map((listed) => ({ ...listed, message }));
    this.files = attachedFiles(parts).map((listed) => ({ ...listed, message }));
    this.moveTo(this.items.findIndex(({ attachment }) => attachment));
  }

  get attachment(): Attachment {
    if (!this.current) throw new MailError('not-found', 'The message has no parts');
    return this.current;
  }

  get isRemovable(): boolean {
    const { number, part } = this.attachment;
    return !this.isEnclosed && this.listing.parts.length > 1 && number === part.section;
  }

  title(): Title {
    return folderTitle(
      this.context.services,
      'ATTACHMENT INDEX',
      `Part ${this.cursor + 1} of ${this.length}`,
    );
  }

  protected rowText({ message, number, part }: Attachment): string {
    const mark = !this.isEnclosed && deletedParts(message).has(number) ? 'D' : ' ';
    return ` ${mark} ${number.padEnd(6)} ${describeSize(part).padStart(10)}  ${describePart(part)}`;
  }
}

export async function showAttachments(context: ScreenContext, listing: Listing): Promise<void> {
  if (listing.parts.length === 0) return context.ui.say('This message has no parts that can be listed');
  await context.ui.visit<void>((finish) => new AttachmentIndex(context, listing, finish));
}

export function viewAttachment(context: ScreenContext, attachment: Attachment): Promise<void> {
  const { message } = attachment;
  return viewPart(context, attachment, (parts) =>
    showAttachments(context, { message, parts, isEnclosed: true }),
  );
}
