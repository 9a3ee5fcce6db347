import type { Keymap, MenuPage } from './command.js';
import { columnWidth, MENU_COLUMNS, type MenuItem } from './key-menu.js';

export const OTHER_COMMANDS_LABEL = 'OTHER CMDS';
/** For a menu that has no key of its own to turn its pages: the first of these that means nothing else. */
const SPARE_KEYS = ['O', '^O', '^\\'];

export interface Menu {
  readonly pages: readonly MenuPage<MenuItem>[];
  /** Set where the pages are turned by a key that is not in the command table. */
  readonly spareKey: string | null;
}

/** The table's own pages if they fit. Otherwise the same keys in the same order, on as many pages as it takes. */
export function menuOf(keymap: Keymap, takesText: boolean, width: number): Menu {
  const pages = keymap.menu.map((page) =>
    page.map((command) =>
      command?.obstacle() === null ? { key: command.keys[0] ?? '', label: command.label() } : null,
    ),
  );
  if (pages.every((page) => fits(page, width))) return { pages, spareKey: null };

  const items = [...new Map(pages.flat().flatMap((item) => (item ? [[item.key, item]] : []))).values()];
  const own = items.find(({ label }) => label === OTHER_COMMANDS_LABEL);
  const [first = null, ...rest] = items.filter((item) => item !== own);
  if (!own && fits(items, width)) return { pages: [items], spareKey: null };

  const isFree = (key: string): boolean =>
    !(takesText && key.length === 1) && !keymap.commands.some(({ keys }) => keys.includes(key));
  const key = own?.key ?? SPARE_KEYS.find(isFree) ?? '';
  return { pages: flow([first, { key, label: 'Other' }], rest, width), spareKey: own ? null : key };
}

function flow(lead: MenuPage<MenuItem>, items: readonly MenuItem[], width: number): MenuPage<MenuItem>[] {
  const pages: MenuPage<MenuItem>[] = [];
  let page = lead;
  for (const item of items) {
    if (page !== lead && !fits([...page, item], width)) {
      pages.push(page);
      page = lead;
    }
    page = [...page, item];
  }
  return [...pages, page];
}

function fits(page: MenuPage<MenuItem>, width: number): boolean {
  if (page.slice(MENU_COLUMNS * 2).some((item) => item !== null)) return false;
  let needed = 0;
  for (let place = 0; place < page.length; place += 2) needed += columnWidth(page.slice(place, place + 2));
  // The last column needs no gap after it.
  return needed <= width + 1;
}
