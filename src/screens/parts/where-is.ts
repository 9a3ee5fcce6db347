import { askText } from '../prompts/ask-text.js';
import type { Command } from '../shell/command.js';
import type { ListScreen } from './list-commands.js';

export interface SearchableList extends ListScreen {
  lastSearch: string;
  searchText(position: number): string;
}

export const whereIsItem: Command<SearchableList> = {
  name: 'where-is',
  keys: ['W', '^W'],
  label: 'WhereIs',
  help: 'Move to the next line that has a word in it',
  async run(list) {
    const { ui, lastSearch, length, cursor } = list;
    const answer = await askText(ui, {
      label: `Word to search for [${lastSearch}] :`,
      about: 'Any part of a line, in either case.',
    });
    if (answer === null || answer + lastSearch === '') return ui.say('Search cancelled');
    list.lastSearch = answer || lastSearch;
    const wanted = list.lastSearch.toLowerCase();
    for (let distance = 1; distance <= length; distance++) {
      const position = (cursor + distance) % length;
      if (!list.searchText(position).toLowerCase().includes(wanted)) continue;
      list.moveTo(position);
      return ui.say(position > cursor ? 'Word found' : 'Word found. Search wrapped to the start');
    }
    ui.say('Word not found');
  },
};
