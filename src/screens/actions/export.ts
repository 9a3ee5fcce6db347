import { messagesAsText } from '../../services/actions/message-text.js';
import type { MessageRef } from '../../store/message-ref.js';
import type { ScreenContext } from '../context.js';
import { inFull } from './wording.js';
import { writeToFile } from './write-to-file.js';

export async function exportMessages(
  context: ScreenContext,
  messages: readonly MessageRef[],
  what: string,
): Promise<boolean> {
  const question = { label: `EXPORT: Copy ${what}`, suggested: '' };
  let verb = 'exported';
  const path = await writeToFile(context, question, async function* (signal, isAppending) {
    if (isAppending) {
      verb = 'appended';
      yield Buffer.from('\n');
    }
    yield* messagesAsText(context.services, messages, { isRaw: false, isDelimited: true }, '\n', signal);
  });
  if (path !== null) context.ui.say(`${inFull(what)} ${verb} to file "${path}"`);
  return path !== null;
}
