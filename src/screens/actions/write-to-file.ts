import { MailError } from '../../system/errors.js';
import type { ScreenContext } from '../context.js';
import { browseFrom } from '../files/file-browser.js';
import { askText, type TextPrompt } from '../prompts/ask-text.js';
import { type Choice, choose } from '../prompts/choose.js';
import type { Command } from '../shell/command.js';
import { calledOff } from './wording.js';

export interface FileQuestion {
  /** How the question starts, as `EXPORT: Copy Msg #3`. */
  readonly label: string;
  /** A name that is safe to use as it is, or empty. */
  readonly suggested: string;
}

const IF_IT_EXISTS: readonly Choice<'write' | 'append'>[] = [
  { key: 'O', label: 'Overwrite', value: 'write', help: 'Replace what the file holds' },
  { key: 'A', label: 'Append', value: 'append', help: 'Add to the end of the file' },
];

/** Asks for a file, and what to do if it exists. Gives the path that was written, or null. */
export async function writeToFile(
  context: ScreenContext,
  question: FileQuestion,
  content: (signal: AbortSignal, isAppending: boolean) => AsyncIterable<Buffer>,
): Promise<string | null> {
  const { ui, services } = context;
  const name = await askFileName(context, question);
  // Return alone never changes a file whose name the user did not type.
  const preset = question.suggested === '' ? 'append' : null;
  const manner =
    name !== null && (await services.files.exists(name))
      ? await choose(ui, `File "${name}" already exists. Overwrite or append to it?`, IF_IT_EXISTS, preset)
      : 'create';
  if (name === null || manner === null) {
    calledOff(ui, 'Writing to a file');
    return null;
  }
  const path = await ui.busy('Writing', (signal) =>
    services.files[manner](name, content(signal, manner === 'append'), signal),
  );
  ui.say(`${manner === 'append' ? 'Appended' : 'Written'} to ${path}`);
  return path;
}

async function askFileName(
  context: ScreenContext,
  { label, suggested }: FileQuestion,
): Promise<string | null> {
  const { files, folderNames, openFolders } = context.services;
  const fromList: Command<TextPrompt> = {
    name: 'to-files',
    keys: ['^T'],
    label: 'To Files',
    help: 'Choose a file or a directory from a list',
    async run(prompt) {
      const [chosen] = await browseFrom(context, prompt.text, 'destination');
      if (chosen !== undefined) prompt.setText(chosen.endsWith('/') ? chosen + suggested : chosen);
    },
  };
  const answer = await askText(context.ui, {
    label: `${label} to file in home directory:`,
    about: 'The name of the file. One that does not start with / is in your home directory.',
    initial: suggested,
    completions: (typed) => files.completions(typed),
    commands: [fromList],
  });
  const typed = answer?.trim();
  if (!typed) return null;
  const isDirectory = await files.isDirectory(typed);
  if (isDirectory && suggested === '')
    throw new MailError('usage', `${typed} is a directory: name a file in it`);
  const name = isDirectory ? `${typed.replace(/\/$/, '')}/${suggested}` : typed;
  if (!openFolders.isOpen(folderNames.resolve(files.resolve(name)).name)) return name;
  throw new MailError('usage', `${name} is a folder that is open: use Save to add mail to it`);
}
