// What can be done to the current message, from the index or the viewer.
import { DELETED, hasFlag } from '../../store/flags.js';
import type { MessageRef } from '../../store/message-ref.js';
import { withCommas } from '../../text/plural.js';
import { startForward, startReply } from '../composer/start-composing.js';
import { askFolder } from '../folders/ask-folder.js';
import { askText, type TextPrompt } from '../prompts/ask-text.js';
import { confirm } from '../prompts/choose.js';
import type { Command, Condition } from '../shell/command.js';
import type { MessageScreen } from './message-screen.js';

export const hasMessages: Condition<MessageScreen> = {
  holds: (screen) => screen.length > 0,
  otherwise: 'No messages in folder',
};

export const isWritable: Condition<MessageScreen> = {
  holds: (screen) => !screen.open.folder.readOnly,
  otherwise: 'The folder is read-only, so nothing in it can be changed',
};

export const deleteMessage: Command<MessageScreen> = {
  name: 'delete',
  keys: ['D', 'Delete'],
  label: 'Delete',
  help: 'Mark the message deleted. It stays until the folder is expunged',
  when: [hasMessages, isWritable],
  run(screen) {
    screen.ui.say(`Message ${withCommas(screen.cursor + 1)} marked for deletion`);
    return markDeletedAndMoveOn(screen, screen.message);
  },
};

export const undeleteMessage: Command<MessageScreen> = {
  name: 'undelete',
  keys: ['U'],
  label: 'Undelete',
  help: 'Take the deleted mark off',
  when: [hasMessages, isWritable],
  run({ ui, summary, message: { folder, uid } }) {
    if (summary && !hasFlag(summary.flags, DELETED))
      return ui.say('Message not marked for deletion; nothing to do');
    ui.say("Deletion mark removed, message won't be deleted");
    return ui.briefly(folder.changeFlags([uid], { remove: [DELETED] }));
  },
};

export const reply: Command<MessageScreen> = {
  name: 'reply',
  keys: ['R'],
  label: 'Reply',
  help: 'Answer the message',
  when: [hasMessages],
  run: ({ context, message }) => startReply(context, message),
};

export const forward: Command<MessageScreen> = {
  name: 'forward',
  keys: ['F'],
  label: 'Forward',
  help: 'Pass the message on, with its attachments',
  when: [hasMessages],
  run: ({ context, message }) => startForward(context, message),
};

export const save: Command<MessageScreen> = {
  name: 'save',
  keys: ['S'],
  label: 'Save',
  help: 'Copy the message to a folder, and mark it deleted here',
  when: [hasMessages],
  async run(screen) {
    const { ui, context, message } = screen;
    const { filing, folderNames, settings } = context.services;
    const number = withCommas(screen.cursor + 1);
    const preset = folderNames.resolve(settings.text('default-saved-msg-folder') || 'saved-messages');
    const target = await askFolder(context, {
      verb: `SAVE Msg #${number} to folder`,
      preset,
      purpose: 'save',
    });
    if (!target) return ui.say('Save message cancelled');

    const copy = (): Promise<boolean> =>
      ui.busy('Saving', (signal) => filing.save(message, target.name, signal));
    while (!(await copy())) {
      const shouldCreate = await confirm(ui, `Folder "${target.label}" doesn't exist. Create?`, true);
      if (!shouldCreate) return ui.say('Save message cancelled');
      await ui.busy('Creating', (signal) => filing.create(target.name, signal));
    }
    const keeps = settings.feature('save-will-not-delete') || message.folder.readOnly;
    ui.say(`Message ${number} copied to "${target.label}"${keeps ? '' : ' and deleted'}`);
    if (!keeps) await markDeletedAndMoveOn(screen, message);
  },
};

export const nextNew: Command<MessageScreen> = {
  name: 'next-new',
  keys: ['Tab'],
  label: 'NextNew',
  help: 'Move to the next unread message',
  when: [hasMessages],
  async run(screen) {
    const positions = await screen.ui.busy('Looking', (signal) => screen.open.newPositions(signal));
    const next = positions.find((position) => position > screen.cursor);
    if (next === undefined) screen.ui.say('No more new messages');
    else screen.moveTo(next);
  },
};

export const jump: Command<MessageScreen> = {
  name: 'jump',
  keys: ['J', ...'123456789'.split('')],
  label: 'Jump',
  help: 'Go to a message by its number; a digit starts this too',
  when: [hasMessages],
  async run(screen, key) {
    const end = (keyName: string, label: string, number: () => number): Command<TextPrompt> => ({
      name: label,
      keys: [keyName],
      label: `${label} Msg`,
      help: `Go to the ${label.toLowerCase()} message`,
      run: (prompt) => prompt.finish(String(number())),
    });
    const answer = await askText(screen.ui, {
      label: 'Message number to jump to :',
      about: 'The number at the left of the index.',
      initial: /^\d$/.test(key.name) ? key.name : '',
      commands: [null, end('^Y', 'First', () => 1), end('^V', 'Last', () => screen.length)],
    });
    if (!answer) return;
    const number = Number(answer.replaceAll(',', ''));
    if (Number.isInteger(number) && number >= 1 && number <= screen.length) screen.moveTo(number - 1);
    else
      screen.ui.alert(`There is no message ${answer}: the numbers go from 1 to ${withCommas(screen.length)}`);
  },
};

async function markDeletedAndMoveOn(screen: MessageScreen, { folder, uid }: MessageRef): Promise<void> {
  const marking = folder.changeFlags([uid], { add: [DELETED] });
  const { view } = screen.open;
  const skips = screen.context.services.settings.feature('delete-skips-deleted');
  let next = screen.cursor + 1;
  while (skips && hasFlag(view.summaryAt(next)?.flags ?? [], DELETED)) next++;
  if (next < screen.length) screen.moveTo(next);
  await screen.ui.briefly(marking);
}
