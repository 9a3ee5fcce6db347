import { addKeyword, configuredKeywords, type Keyword } from '../../services/views/keywords.js';
import { type Share, shareWith } from '../../services/views/status.js';
import { ANSWERED, DELETED, FLAGGED, FORWARDED, hasFlag, SEEN } from '../../store/flags.js';
import { badKeyword, isKeyword } from '../../store/local/keyword.js';
import { printText } from '../actions/print.js';
import { folderTitle, type ScreenContext } from '../context.js';
import { help } from '../parts/help.js';
import { ItemList } from '../parts/item-list.js';
import { firstItem, lastItem, nextPage, previousPage, stepCommands } from '../parts/list-commands.js';
import { redraw } from '../parts/redraw.js';
import { whereIsItem } from '../parts/where-is.js';
import { askText } from '../prompts/ask-text.js';
import { bindCommands, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';

export interface NamedFlag extends Keyword {
  /** New is the absence of a flag. */
  readonly isInverse?: boolean;
}

export interface FlagWish extends NamedFlag {
  readonly isOn: boolean;
}

export const PINE_FLAGS = [
  { key: '*', label: 'Important', flag: FLAGGED },
  { key: 'N', label: 'New', flag: SEEN, isInverse: true },
  { key: 'A', label: 'Answered', flag: ANSWERED },
  { key: 'F', label: 'Forwarded', flag: FORWARDED },
  { key: 'D', label: 'Deleted', flag: DELETED },
] as const;

interface Box {
  readonly named: NamedFlag;
  readonly before: Share;
  now: Share;
}

type FlagSets = readonly (readonly string[])[];

const BOX_MARKS: Readonly<Record<Share, string>> = { all: 'X', some: '?', none: ' ' };
const OPPOSITES: Readonly<Record<Share, Share>> = { all: 'none', some: 'some', none: 'all' };

export const FLAG_COMMANDS: CommandTable<FlagScreen> = {
  about:
    'The flags and keywords of the messages. X is set, a blank is not, and ? is set on only some of them and will ' +
    'be left so. Nothing changes until you exit.',
  menu: [
    [
      help,
      {
        name: 'add',
        keys: ['A'],
        label: 'Add KW',
        help: 'Set a keyword that is not listed',
        run: (screen) => screen.add(),
      },
      {
        name: 'exit',
        keys: ['E', '<'],
        label: 'Exit Flags',
        help: 'Make the changes',
        run: (screen) => screen.finish(screen.wishes),
      },
      {
        name: 'toggle',
        keys: ['X', 'Return', '^J'],
        label: '[Set/Unset]',
        help: 'Set or clear this one',
        run: (screen) => screen.toggle(),
      },
      ...stepCommands('flag', ''),
      previousPage,
      nextPage,
      {
        name: 'cancel',
        keys: ['^C'],
        label: 'Cancel',
        help: 'Change nothing',
        run: (screen) => screen.finish(null),
      },
      null,
      {
        name: 'print',
        keys: ['%'],
        label: 'Print',
        help: 'Print this list',
        run: (screen) => screen.print(),
      },
      whereIsItem,
    ],
  ],
  unlisted: [firstItem, lastItem, redraw],
};

class FlagScreen extends ItemList<Box> implements Screen {
  readonly keymap: Keymap = bindCommands(FLAG_COMMANDS, this);

  constructor(
    private readonly context: ScreenContext,
    private readonly subject: string,
    private readonly flagSets: FlagSets,
    readonly finish: (wishes: FlagWish[] | null) => void,
  ) {
    super(context.ui);
    const known = [...PINE_FLAGS, ...configuredKeywords(context.services.settings)];
    const knownFlags = known.map(({ flag }) => flag);
    const others = [...new Set(flagSets.flat())].filter(
      (flag) => isKeyword(flag) && !hasFlag(knownFlags, flag),
    );
    this.items = [...known, ...others.map((flag) => ({ flag, label: flag }))].map((named) =>
      this.boxFor(named),
    );
  }

  get wishes(): FlagWish[] {
    const changed = this.items.filter(({ before, now }) => now !== before);
    return changed.map(({ named, now }) => ({ ...named, isOn: now === 'all' }));
  }

  title(): Title {
    return folderTitle(this.context.services, 'FLAG MAINTENANCE', this.subject);
  }

  toggle(): void {
    const box = this.current;
    if (!box) return;
    if (box.now === 'all') box.now = box.before === 'some' ? 'some' : 'none';
    else box.now = box.now === 'some' ? 'none' : 'all';
  }

  async add(): Promise<void> {
    const { ui, context } = this;
    const about = 'One word. It is also added to your keywords setting, so that the index shows it.';
    const typed = (await askText(ui, { label: 'Keyword to be added :', about }))?.trim();
    if (!typed) return ui.say('Add keyword cancelled');
    if (!isKeyword(typed)) throw badKeyword(typed);
    const nickname = await askText(ui, {
      label: `Optional nickname for "${typed}" :`,
      about: 'Shown in place of the keyword.',
    });
    if (nickname === null) return ui.say('Add keyword cancelled');
    const named = { flag: typed, label: nickname.trim() || typed };
    const note = await addKeyword(context.services.settings, named);
    if (note) ui.alert(note);
    const box = this.items.find((each) => hasFlag([each.named.flag], named.flag)) ?? this.boxFor(named);
    box.now = 'all';
    this.items = [...new Set([...this.items, box])];
    this.moveTo(this.items.indexOf(box));
  }

  async print(): Promise<void> {
    const text = this.items.map((box) => this.rowText(box)).join('\n');
    await printText(this.context, 'flag list', () => Promise.resolve(text));
  }

  protected rowText({ named: { label, flag }, now }: Box): string {
    const isLabelled = label !== flag && !PINE_FLAGS.some((each) => each.flag === flag);
    return `      [${BOX_MARKS[now]}]  ${label}${isLabelled ? `  (${flag})` : ''}`;
  }

  private boxFor(named: NamedFlag): Box {
    const stored = shareWith(this.flagSets, named.flag);
    const before = named.isInverse ? OPPOSITES[stored] : stored;
    return { named, before, now: before };
  }
}

/** Gives what the user changed, or null if they cancel. */
export function editFlags(
  context: ScreenContext,
  subject: string,
  flagSets: FlagSets,
): Promise<FlagWish[] | null> {
  return context.ui.visit<FlagWish[] | null>((finish) => new FlagScreen(context, subject, flagSets, finish));
}
