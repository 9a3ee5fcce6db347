import type { Ui } from '../shell/ui.js';

/** `Msg #3` as `Message 3` and `4 msgs` as `4 messages`, where a line has room for it. */
export function inFull(what: string): string {
  return what.replace(/^Msg #/, 'Message ').replace(/ msg(s?)$/, ' message$1');
}

/** For a command that the user backs out of. */
export function calledOff(ui: Ui, command: string): false {
  ui.say(`${command} cancelled`);
  return false;
}
