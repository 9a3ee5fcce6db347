import type { Frame, Line, Size } from '../../terminal/frame.js';
import { otherCommands } from '../parts/help.js';
import { BACK_KEYS } from '../parts/list-commands.js';
import { pageDown, Pager, pageUp, SCROLL_COMMANDS } from '../parts/pager.js';
import { redraw } from '../parts/redraw.js';
import { lineText } from '../parts/text-search.js';
import { whereIsText } from '../parts/where-is.js';
import { bindCommands, type Command, commandsOf, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { THEME } from '../shell/theme.js';
import type { Ui } from '../shell/ui.js';
import { type Topic, topicLines } from './topic.js';

const PRINTED_COLUMNS = 78;
const LINK_INDENT = '  ';

/** What help needs from the rest of the program. */
export interface HelpSetting {
  readonly ui: Ui;
  /** Every page links to these. */
  readonly topics: readonly Topic[];
  readonly print: (what: string, text: string) => Promise<unknown>;
  /** Null where something unfinished, such as a draft or a question, is waiting underneath. */
  readonly mainMenu: (() => void) | null;
}

type HelpCommand = Command<HelpScreen>;

const helpOnHelp: HelpCommand = {
  name: 'help',
  keys: ['?', '^G'],
  label: 'Help Help',
  help: 'Explain the help itself',
  run: (screen) => screen.open(HELP_ON_HELP),
};

const mainMenu: HelpCommand = {
  name: 'main-menu',
  keys: ['M'],
  label: 'Main Menu',
  help: 'Leave the help for the main menu',
  when: [{ holds: ({ setting }) => setting.mainMenu !== null, otherwise: 'Press E to go back first' }],
  run(screen) {
    screen.exit();
    screen.setting.mainMenu?.();
  },
};

const exit: HelpCommand = {
  name: 'exit',
  keys: ['E', ...BACK_KEYS, 'Q', '^X', '^C'],
  label: 'Exit Help',
  help: 'Go back to where you were',
  run: (screen) => screen.exit(),
};

const previousHelp: HelpCommand = {
  name: 'previous-help',
  keys: ['P'],
  label: 'Prev Help',
  help: 'Go back to the page that led here',
  when: [{ holds: (screen) => screen.hasPrevious, otherwise: 'This is the first page of help' }],
  run: (screen) => screen.goBack(),
};

const viewLink: HelpCommand = {
  name: 'view-link',
  keys: ['V', 'Return', '>'],
  label: '[View Link]',
  help: 'Follow the highlighted link',
  when: [{ holds: (screen) => screen.isLinkInSight, otherwise: 'Press ^F to go to the links' }],
  run: (screen) => screen.followLink(),
};

const previousLink: HelpCommand = {
  name: 'previous-link',
  keys: ['^B'],
  label: 'PrevLink',
  help: 'Highlight the previous link',
  run: (screen) => screen.stepLink(-1),
};

const nextLink: HelpCommand = {
  name: 'next-link',
  keys: ['^F'],
  label: 'NextLink',
  help: 'Highlight the next link',
  run: (screen) => screen.stepLink(1),
};

const print: HelpCommand = {
  name: 'print',
  keys: ['%'],
  label: 'Print',
  help: 'Print this page',
  run: (screen) => screen.print('help text', [screen.topic]),
};

const printAll: HelpCommand = {
  name: 'print-all',
  keys: ['Z'],
  label: 'Print All',
  help: 'Print this page and all that it links to',
  run: (screen) => screen.print('all help text', [screen.topic, ...screen.links]),
};

const showName: HelpCommand = {
  name: 'name',
  keys: ['N'],
  label: 'Name',
  help: 'Name this page, and the file of the manual that goes with it',
  run: ({ ui, topic }) => ui.say(`Name: ${topic.name}. In the manual: docs/${topic.manual}`),
};

const SCROLLING = SCROLL_COMMANDS.map((command) => ({
  ...command,
  keys: command.keys.filter((key) => !viewLink.keys.includes(key)),
}));

export const HELP_COMMANDS: CommandTable<HelpScreen> = {
  about: 'Help tells of the screen or question that you were at, and ends with links to other pages.',
  menu: [
    [
      mainMenu,
      helpOnHelp,
      exit,
      viewLink,
      previousLink,
      nextLink,
      pageUp,
      pageDown,
      print,
      previousHelp,
      otherCommands,
      whereIsText,
    ],
    [helpOnHelp, otherCommands, printAll, showName],
  ],
  unlisted: [...SCROLLING, redraw],
};

const HELP_ON_HELP: Topic = {
  name: 'Help itself',
  manual: 'keys.md',
  text: [HELP_COMMANDS.about],
  commands: commandsOf(HELP_COMMANDS),
};

interface Page {
  readonly topic: Topic;
  readonly pager: Pager;
  link: number;
}

export class HelpScreen implements Screen {
  readonly keymap: Keymap = bindCommands(HELP_COMMANDS, this);
  readonly ui: Ui;
  private page: Page;
  private readonly earlier: Page[] = [];

  constructor(
    readonly setting: HelpSetting,
    topic: Topic,
    readonly exit: () => void,
  ) {
    this.ui = setting.ui;
    this.page = this.pageOf(topic);
  }

  get topic(): Topic {
    return this.page.topic;
  }

  get pager(): Pager {
    return this.page.pager;
  }

  get links(): readonly Topic[] {
    return this.setting.topics.filter(({ name }) => name.toUpperCase() !== this.topic.name.toUpperCase());
  }

  get hasPrevious(): boolean {
    return this.earlier.length > 0;
  }

  get isLinkInSight(): boolean {
    const row = this.firstLinkRow + this.page.link - this.pager.topRow;
    return row >= 0 && row < this.ui.room.rows;
  }

  open(topic: Topic): void {
    if (topic === this.topic) return;
    this.earlier.push(this.page);
    this.page = this.pageOf(topic);
  }

  goBack(): void {
    this.page = this.earlier.pop() ?? this.page;
  }

  /** A link that is out of sight is shown first. */
  stepLink(distance: 1 | -1): void {
    const link = this.page.link + (this.isLinkInSight ? distance : 0);
    if (!this.links[link]) return this.ui.say(`Already on the ${distance < 0 ? 'first' : 'last'} link`);
    this.page.link = link;
    this.pager.showLine(this.firstLinkRow + link);
  }

  followLink(): void {
    this.open(this.links[this.page.link] ?? this.topic);
  }

  click(row: number): void {
    const link = this.pager.topRow + row - this.firstLinkRow;
    if (!this.links[link]) return;
    this.page.link = link;
    this.followLink();
  }

  async print(what: string, topics: readonly Topic[]): Promise<void> {
    const rows = topics.flatMap((topic) => [
      topic.name.toUpperCase(),
      '',
      ...topicLines(topic, PRINTED_COLUMNS).map(lineText),
    ]);
    await this.setting.print(what, rows.map((row) => `${row}\n`).join(''));
  }

  title(): Title {
    const name = this.topic.name.toUpperCase();
    return {
      name: this.topic.commands ? `HELP FOR ${name}` : name,
      folder: null,
      position: this.pager.progress,
    };
  }

  draw(room: Size): Frame {
    const current = this.firstLinkRow + this.page.link - this.pager.topRow;
    const highlighted = (line: Line): Line =>
      line.map((span) => (span.style ? { ...span, style: THEME.currentLink } : span));
    return {
      lines: this.pager.draw(room).lines.map((line, row) => (row === current ? highlighted(line) : line)),
      cursor: null,
    };
  }

  /** The links are the last rows, one to a row. */
  private get firstLinkRow(): number {
    return this.pager.lines.length - this.links.length;
  }

  private pageOf(topic: Topic): Page {
    const pager = new Pager(this.ui);
    pager.setText((columns) => [
      ...topicLines(topic, columns),
      [{ text: 'See also', style: THEME.heading }],
      ...this.links.map(({ name }) => [{ text: LINK_INDENT }, { text: name, style: THEME.link }]),
    ]);
    return { topic, pager, link: 0 };
  }
}
