import type { Opening } from '../services/opening.js';
import { hasCode } from '../system/errors.js';
import type { ScreenContext } from './context.js';
import { enterFolder } from './folders/entering.js';
import { confirm } from './prompts/choose.js';
import { showPlainText } from './viewer/document-screen.js';

export type Start = Opening & { readonly warning: string | null };

export type Ending =
  | { readonly type: 'quit'; readonly lastWords: readonly string[] }
  | { readonly type: 'demo' }
  | { readonly type: 'signal'; readonly status: number }
  | { readonly type: 'failure'; readonly error: unknown };

/** Does what the command line asked for. */
export async function begin(
  context: ScreenContext,
  start: Start,
  end: (ending: Ending) => void,
): Promise<void> {
  const { ui, go, services } = context;
  if (start.warning) ui.alert(start.warning);
  if ('draft' in start) {
    await go.compose(start.draft);
    return end({ type: 'quit', lastWords: ui.status.everything });
  }

  if ('file' in start) {
    await showPlainText(context, 'FILE VIEW', start.file.name, start.file.text);
    return end({ type: 'quit', lastWords: [] });
  }

  if (start.newcomerSample) {
    if (await confirm(ui, 'No mail is set up here yet. Try the demo?', true)) return end({ type: 'demo' });
    return ui.say(`To read your own mail, edit a copy of ${start.newcomerSample} as ~/.pinerc`);
  }
  try {
    await enterFolder(context, start.folder, { readOnly: start.readOnly });
  } catch (error) {
    if (start.isRequired && !hasCode(error, 'cancelled')) return end({ type: 'failure', error });
    throw error;
  }
  if (start.messageNumber !== undefined) services.openFolders.current?.view.moveTo(start.messageNumber - 1);
  if (start.inIndex) await go.index();
}
