// The keys of every screen that has a reader.
import type { ListedPart } from '../../message/render/part-list.js';
import type { ScreenContext } from '../context.js';
import { SCROLL_COMMANDS } from '../parts/pager.js';
import { whereIsText } from '../parts/where-is.js';
import type { Command, Condition } from '../shell/command.js';
import type { Ui } from '../shell/ui.js';
import { followLink, sayUrl } from './follow-link.js';
import type { Anchor } from './paragraph.js';
import type { Reader } from './reader.js';

export interface ReaderScreen {
  readonly ui: Ui;
  readonly context: ScreenContext;
  readonly pager: Reader;
  viewPart?(part: ListedPart): Promise<void>;
}

export async function follow(screen: ReaderScreen, anchor: Anchor | null): Promise<void> {
  if (anchor) await ('url' in anchor ? followLink(screen.context, anchor.url) : screen.viewPart?.(anchor));
}

function onWholeText(command: Command<ReaderScreen>): Command<ReaderScreen> {
  return {
    ...command,
    async run(screen, key) {
      await screen.pager.finishLayout();
      await command.run(screen, key);
    },
  };
}

export const whereIs: Command<ReaderScreen> = onWholeText(whereIsText);

export const followCurrent: Command<ReaderScreen> = {
  name: 'follow-link',
  keys: ['Return', '^J'],
  label: ({ pager }) => (pager.current ? '[View Link]' : 'NextLine'),
  help: 'Follow the highlighted link, after seeing where it leads. With no link in sight, scroll on a line',
  run: (screen) => (screen.pager.current ? follow(screen, screen.pager.current) : screen.pager.scroll(1)),
};

const hasLinks: Condition<ReaderScreen> = {
  holds: ({ context: { services } }) =>
    services.settings.feature('enable-msg-view-urls') ||
    services.settings.feature('enable-msg-view-attachments'),
  otherwise: 'Links cannot be selected while enable-msg-view-urls is off',
};

function linkStep(direction: 1 | -1, key: string, label: string, word: string): Command<ReaderScreen> {
  return onWholeText({
    name: `${word}-link`,
    keys: [key],
    label,
    help: `Highlight the ${word} link, and show where it leads`,
    when: [hasLinks],
    run({ ui, pager }) {
      const anchor = pager.stepLink(direction);
      if (!anchor) ui.say(`There is no ${word} link`);
      else if ('url' in anchor) sayUrl(ui, anchor.url);
    },
  });
}

export const previousLink: Command<ReaderScreen> = linkStep(-1, '^B', 'Prev URL', 'previous');
export const nextLink: Command<ReaderScreen> = linkStep(1, '^F', 'Next URL', 'next');

function scrollCommands(...names: string[]): Command<ReaderScreen>[] {
  return SCROLL_COMMANDS.filter(({ name }) => names.includes(name)).map((command) => ({
    ...command,
    keys: command.keys.filter((key) => !followCurrent.keys.includes(key)),
  }));
}

export const LINE_COMMANDS: readonly Command<ReaderScreen>[] = scrollCommands('line-up', 'line-down');

export const END_COMMANDS: readonly Command<ReaderScreen>[] = [
  ...scrollCommands('first'),
  ...scrollCommands('last').map(onWholeText),
];
