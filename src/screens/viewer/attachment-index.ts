import { describeInFull, describeSize, withContents } from '../../message/render/part-list.js';
import { deletedParts } from '../../services/viewing/deleted-parts.js';
import type { Attachment } from '../../services/viewing/part-content.js';
import { attachedFiles } from '../../services/viewing/part-files.js';
import { MailError } from '../../system/errors.js';
import type { ScreenContext } from '../context.js';
import { mainMenu, quit, showIndex } from '../global-commands.js';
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
  toggleHeaders,
  undeletePart,
  viewExternally,
} from './attachment-commands.js';
import { leaving, type Listing, onwardListing, partTitle } from './part-listing.js';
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
  run: (screen) => viewPart(screen.context, onwardListing(screen), screen.attachment, showAttachments),
};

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

class AttachmentIndex extends ItemList<Attachment> implements Screen, PartScreen {
  readonly keymap: Keymap = bindCommands(ATTACHMENT_COMMANDS, this);
  readonly files: readonly Attachment[];

  constructor(
    readonly context: ScreenContext,
    readonly listing: Listing,
    readonly exit: () => void,
  ) {
    super(context.ui);
    const { message, parts } = listing;
    this.items = withContents(parts).map((listed) => ({ ...listed, message }));
    this.files = attachedFiles(parts).map((listed) => ({ ...listed, message }));
    this.moveTo(this.items.findIndex(({ attachment }) => attachment));
  }

  get attachment(): Attachment {
    if (!this.current) throw new MailError('not-found', 'The message has no parts');
    return this.current;
  }

  title(): Title {
    return partTitle(this.context.services, 'ATTACHMENT INDEX', this.listing.message, []);
  }

  protected rowText(attachment: Attachment): string {
    const { message, number, part } = attachment;
    const mark = !this.listing.isEnclosed && deletedParts(message).has(number) ? 'D' : ' ';
    return ` ${mark} ${number.padEnd(6)} ${describeSize(part).padStart(10)}  ${describeInFull(attachment)}`;
  }
}

export async function showAttachments(context: ScreenContext, listing: Listing): Promise<void> {
  if (listing.parts.length === 0) return context.ui.say('This message has no parts that can be listed');
  await context.ui.visit<void>((finish) => new AttachmentIndex(context, listing, finish));
}
