import type { Frame, Size } from '../../terminal/frame.js';
import { paragraphs } from '../parts/paragraphs.js';
import type { Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import type { Ui } from '../shell/ui.js';
import { askText } from './ask-text.js';
import { confirm } from './choose.js';

const ABOUT = 'Choose a password for this once. Until it is typed again, no key works and no mail is shown.';
const LOCKED = 'This keyboard is locked. Type the password that it was locked with.';

class LockScreen implements Screen {
  readonly keymap: Keymap = { about: ABOUT, menu: [], commands: [] };
  text: string = ABOUT;

  title(): Title {
    return { name: 'KEYBOARD LOCK', folder: null, position: '' };
  }

  draw({ columns }: Size): Frame {
    return { lines: paragraphs([this.text], columns), cursor: null };
  }
}

/** Resolves once the keyboard is unlocked again. */
export async function lockKeyboard(ui: Ui): Promise<void> {
  let close = (_outcome: string): void => {};
  const outcome = await ui.visit<string, LockScreen>(
    (finish) => {
      close = finish;
      return new LockScreen();
    },
    async (screen) => close(await lockAndWait(ui, screen)),
  );
  ui.say(outcome);
}

async function lockAndWait(ui: Ui, screen: LockScreen): Promise<string> {
  const ask = (verb: string): Promise<string | null> =>
    askText(ui, { label: `Enter password to ${verb} keyboard :`, about: ABOUT, isSecret: true });
  const password = await ask('LOCK');
  if (!password || !(await confirm(ui, 'Really lock keyboard with entered password?', true))) {
    return 'Keyboard lock cancelled';
  }
  ui.isLocked = true;
  screen.text = LOCKED;
  while ((await ask('UNLOCK')) !== password) screen.text = `That is not the password. ${LOCKED}`;
  ui.isLocked = false;
  return 'Keyboard unlocked';
}
