import { cutLine, uncut } from '../../editor/cut.js';
import { backspace, deleteForward } from '../../editor/editing.js';
import { redo, undo } from '../../editor/history.js';
import { left, lineEnd, lineStart, nextWord, previousWord, right } from '../../editor/movement.js';
import type { Edit } from '../../editor/state.js';
import type { Command } from '../shell/command.js';

/** Anything with text under a cursor: a prompt, a header field, the message text. */
export interface Editable {
  edit(change: Edit): void;
}

export function editCommand(
  name: string,
  keys: readonly string[],
  label: string,
  help: string,
  change: Edit,
): Command<Editable> {
  return { name, keys, label, help, run: (target) => target.edit(change) };
}

export const cut = editCommand(
  'cut',
  ['^K'],
  'Cut Line',
  'Cut the line; several cuts in a row add up',
  cutLine,
);
export const paste = editCommand('uncut', ['^U'], 'UnCut', 'Put back what was cut', uncut);
export const deleteCharacter = editCommand(
  'delete-character',
  ['^D', 'Delete'],
  'Del Char',
  'Delete the character under the cursor',
  deleteForward,
);

/** The keys that edit text everywhere. */
export const EDIT_COMMANDS: readonly Command<Editable>[] = [
  editCommand('left', ['Left', '^B'], 'Back', 'Move back a character', left),
  editCommand('right', ['Right', '^F'], 'Forward', 'Move on a character', right),
  editCommand('line-start', ['^A', 'Home'], 'Start', 'Move to the start of the line', lineStart),
  editCommand('line-end', ['^E', 'End'], 'End', 'Move to the end of the line', lineEnd),
  editCommand(
    'next-word',
    ['^@', 'Ctrl-Right'],
    'NextWord',
    'Move on a word (^@ is Ctrl and Space)',
    nextWord,
  ),
  editCommand('previous-word', ['Ctrl-Left'], 'PrevWord', 'Move back a word', previousWord),
  editCommand('backspace', ['Backspace'], 'Erase', 'Delete the character before the cursor', backspace),
  deleteCharacter,
  cut,
  paste,
];

/** For fields and text, which keep a history. Pico uses none of these keys. */
export const UNDO_COMMANDS: readonly Command<Editable>[] = [
  editCommand('undo', ['Alt-u', '^]'], 'Undo', 'Take back the last change', undo),
  editCommand('redo', ['Alt-e'], 'Redo', 'Make a change again that was taken back', redo),
];
