import type { ScreenContext } from '../context.js';
import { browseFrom } from '../files/file-browser.js';
import { askText, type TextPrompt } from '../prompts/ask-text.js';
import type { Command } from '../shell/command.js';
import type { Composer } from './composer.js';

export const attach: Command<Composer> = {
  name: 'attach',
  keys: ['^J'],
  label: 'Attach',
  help: 'Attach a file. You can also type its name in the Attchmnt field',
  async run(composer) {
    const { ui, context, header } = composer;
    composer.suggestions.dismiss();
    const names = await askFiles(context);
    const attachments = await Promise.all(names.map((name) => context.services.files.attachment(name)));
    const [first, second] = attachments;
    if (second) return header.attach(attachments);
    const about = 'A few words about the file, or none.';
    const description = first ? await askText(ui, { label: 'Attachment comment:', about }) : null;
    if (!first || description === null) return ui.say('Attach cancelled');
    await header.attach([{ ...first, description: description.trim() }]);
  },
};

export async function attachFromBrowser({ context, header }: Composer): Promise<void> {
  const paths = await browseFrom(context, '', 'files');
  if (paths.length === 0) return;
  await header.attach(await Promise.all(paths.map((path) => context.services.files.attachment(path))));
}

async function askFiles(context: ScreenContext): Promise<string[]> {
  let browsed: string[] = [];
  const toFiles: Command<TextPrompt> = {
    name: 'to-files',
    keys: ['^T'],
    label: 'To Files',
    help: 'Choose one file or several from a list',
    async run(prompt) {
      browsed = await browseFrom(context, prompt.text, 'files');
      if (browsed.length > 0) prompt.finish(null);
    },
  };
  const name = await askText(context.ui, {
    label: 'File to attach:',
    about: 'A name that does not start with / is looked for in your home directory.',
    completions: (typed) => context.services.files.completions(typed),
    commands: [toFiles],
  });
  return name?.trim() ? [name.trim()] : browsed;
}
