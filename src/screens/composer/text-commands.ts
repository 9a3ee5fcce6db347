import { toggleMark } from '../../editor/cut.js';
import { insertText, newLine, typeText } from '../../editor/editing.js';
import { justify } from '../../editor/justify.js';
import { moveLines, textEnd, textStart } from '../../editor/movement.js';
import { findNext } from '../../editor/search.js';
import { cut, EDIT_COMMANDS, editCommand, paste } from '../parts/edit-commands.js';
import { helpWhileTyping } from '../parts/help.js';
import { redraw } from '../parts/redraw.js';
import { askText } from '../prompts/ask-text.js';
import type { Command, CommandTable } from '../shell/command.js';
import type { Composer } from './composer.js';
import { cancel, postpone, send } from './endings.js';

const readFile: Command<Composer> = {
  name: 'read-file',
  keys: ['^R'],
  label: 'Read File',
  help: 'Put the text of a file in at the cursor',
  async run(composer) {
    const { ui } = composer;
    const { files } = composer.context.services;
    const name = await askText(ui, {
      label: 'File to insert from home directory:',
      about: 'A text file. To send a file as it is, attach it from the header with ^J.',
      completions: (typed) => files.completions(typed),
    });
    if (!name?.trim()) return ui.say('Insert cancelled');
    composer.edit(insertText(await files.readText(name.trim())));
  },
};

const whereIs: Command<Composer> = {
  name: 'where-is',
  keys: ['^W'],
  label: 'Where is',
  help: 'Search the text',
  async run(composer) {
    const { ui, lastSearch } = composer;
    const label = `Search${lastSearch ? ` [${lastSearch}]` : ''} :`;
    const answer = await askText(ui, { label, about: 'The words to find, in either case.' });
    if (answer === null || answer + lastSearch === '') return ui.say('Search cancelled');
    composer.lastSearch = answer || lastSearch;
    const found = findNext(composer.body, composer.lastSearch);
    if (!found) return ui.say(`"${composer.lastSearch}" not found`);
    composer.edit(() => found.state);
    if (found.wrapped) ui.say('Search wrapped');
  },
};

/** Going up from the first line leads into the header. */
function move(composer: Composer, lines: number): void | Promise<void> {
  if (lines < 0 && composer.body.cursor.line === 0) return composer.focus(lines === -1 ? 'subject' : 'to');
  return composer.edit(moveLines(lines));
}

function page(name: string, keys: readonly string[], label: string, direction: 1 | -1): Command<Composer> {
  const help = direction > 0 ? 'Go on a page' : 'Go back a page';
  return {
    name,
    keys,
    label,
    help,
    run: (composer) => move(composer, direction * Math.max(2, composer.ui.room.rows - 2)),
  };
}

export const TEXT_COMMANDS: CommandTable<Composer> = {
  about:
    'The text of your message. Lines wrap by themselves as you type. Go up from the first line to reach the header.',
  menu: [
    [
      { ...helpWhileTyping, label: 'Get Help' },
      cancel,
      send,
      editCommand('justify', ['^J'], 'Justify', 'Even out the lines of the paragraph; ^U undoes it', justify),
      readFile,
      whereIs,
      page('previous-page', ['^Y', 'PageUp'], 'Prev Pg', -1),
      page('next-page', ['^V', 'PageDown'], 'Next Pg', 1),
      cut,
      paste,
      postpone,
      editCommand('mark', ['^^'], 'Mark', 'Start or drop a selection for ^K to cut', toggleMark),
    ],
  ],
  unlisted: [
    {
      name: 'up',
      keys: ['Up', '^P'],
      label: 'PrevLine',
      help: 'Move up a line',
      run: (composer) => move(composer, -1),
    },
    {
      name: 'down',
      keys: ['Down', '^N'],
      label: 'NextLine',
      help: 'Move down a line',
      run: (composer) => move(composer, 1),
    },
    editCommand('new-line', ['Return'], 'NewLine', 'Start a new line', newLine),
    editCommand('tab', ['Tab'], 'Tab', 'Put in a tab', typeText('\t')),
    editCommand('text-start', ['Ctrl-Home'], 'Top', 'Go to the start of the text', textStart),
    editCommand('text-end', ['Ctrl-End'], 'Bottom', 'Go to the end of the text', textEnd),
    ...EDIT_COMMANDS,
    redraw,
  ],
};
