import { constants } from 'node:os';
import type { Opening } from '../services/opening.js';
import type { Services } from '../services/services.js';
import { hasCode } from '../system/errors.js';
import { Terminal } from '../terminal/terminal.js';
import type { ScreenContext } from './context.js';
import { enterFolder, tellNews } from './folders/entering.js';
import { MainMenu } from './main-menu.js';
import { Navigation } from './navigation.js';
import { confirm } from './prompts/choose.js';
import { screenLogin } from './prompts/login.js';
import { Ui } from './shell/ui.js';

const ENDING_SIGNALS = ['SIGHUP', 'SIGTERM', 'SIGINT', 'SIGQUIT'] as const;
/** What shells add to a signal's number to make an exit status. */
const SIGNAL_STATUS = 128;

type Start = Opening & { readonly warning: string | null };

export type Ending =
  | { readonly type: 'quit'; readonly lastWords: readonly string[] }
  | { readonly type: 'demo' }
  | { readonly type: 'signal'; readonly status: number }
  | { readonly type: 'failure'; readonly error: unknown };

/** Runs the screens to their end. However that comes, the terminal is given back and a draft in hand is kept. */
export async function runScreens(program: string, services: Services, start: Start): Promise<Ending> {
  const terminal = Terminal.open();
  const ui = new Ui(terminal, program);
  services.passwords.prompter = screenLogin(ui);
  services.warnings.on((warning) => ui.alert(warning));
  services.openFolders.news.on((news) => tellNews(ui, news));

  const ending = await new Promise<Ending>((end) => {
    const endBySignal = (signal: (typeof ENDING_SIGNALS)[number]): void =>
      end({ type: 'signal', status: SIGNAL_STATUS + constants.signals[signal] });
    // These stay on, so that a second signal cannot cut short the saving that the first one started.
    for (const signal of ENDING_SIGNALS) process.on(signal, () => endBySignal(signal));
    process.on('uncaughtException', (error) => end({ type: 'failure', error }));
    terminal.onHangUp(() => endBySignal('SIGHUP'));

    const quit = (): void => end({ type: 'quit', lastWords: ui.status.alerts });
    const { context } = new Navigation(ui, services, quit);
    ui.start(new MainMenu(context), () => begin(context, start, end));
  });

  terminal.close();
  services.passwords.prompter = null;
  await ui.stop();
  return ending;
}

async function begin(context: ScreenContext, start: Start, end: (ending: Ending) => void): Promise<void> {
  const { ui, go, services } = context;
  if (start.warning) ui.alert(start.warning);
  if ('draft' in start) {
    await go.compose(start.draft);
    return end({ type: 'quit', lastWords: ui.status.everything });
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
