import { ADDRESS_FIELDS } from '../../services/compose/draft.js';
import { pickAddresses } from '../address-book/contact-picker.js';
import { pickFolder } from '../folders/ask-folder.js';
import { completed } from '../parts/completion.js';
import { cut, deleteCharacter, EDIT_COMMANDS, paste } from '../parts/edit-commands.js';
import { helpWhileTyping } from '../parts/help.js';
import { redraw } from '../parts/redraw.js';
import { askText } from '../prompts/ask-text.js';
import type { Command, CommandTable } from '../shell/command.js';
import type { Composer } from './composer.js';
import { cancel, postpone, send } from './endings.js';

const richHeaders: Command<Composer> = {
  name: 'rich-headers',
  keys: ['^R'],
  label: 'Rich Hdr',
  help: 'Show or hide Bcc, for blind copies, and Fcc, the folder for your own copy',
  run: (composer) => composer.toggleRichHeaders(),
};

const attach: Command<Composer> = {
  name: 'attach',
  keys: ['^J'],
  label: 'Attach',
  help: 'Attach a file. You can also type its name in the Attchmnt field',
  async run(composer) {
    const { ui } = composer;
    const { files } = composer.context.services;
    const name = await askText(ui, {
      label: 'File to attach:',
      about: 'A name that does not start with / is looked for in your home directory.',
      completions: (typed) => files.completions(typed),
    });
    if (!name?.trim()) return ui.say('Attach cancelled');
    const attachment = await files.attachment(name.trim());
    const description = await askText(ui, {
      label: 'Attachment comment:',
      about: 'A few words about the file, or none.',
    });
    if (description === null) return ui.say('Attach cancelled');
    await composer.attach({ ...attachment, description: description.trim() });
  },
};

const pickFromList: Command<Composer> = {
  name: 'pick',
  keys: ['^T'],
  label: ({ header }) => (header.focus === 'fcc' ? 'To Fldrs' : 'To AddrBk'),
  help: 'Choose from the address book or, in Fcc, from the folder list',
  when: [
    {
      holds: ({ header }) => header.focus !== 'subject' && header.focus !== 'attachments',
      otherwise: 'There is no list to choose from for this field',
    },
  ],
  async run(composer) {
    const { header, context } = composer;
    const { focus } = header;
    if (focus === 'fcc') {
      const folder = await pickFolder(context);
      const isInFirst = folder?.collection === context.services.folderNames.collections[0];
      if (folder) header.set(focus, isInFirst ? folder.label : folder.name.text);
      return;
    }
    const picked = await pickAddresses(context);
    if (picked === null) return;
    header.set(focus, [header.text(focus).replace(/[\s,]+$/, ''), picked].filter(Boolean).join(', '));
    await composer.focus(focus);
  },
};

const nextField: Command<Composer> = {
  name: 'next-field',
  keys: ['Return'],
  label: 'NextField',
  help: 'Go to the next field. A nickname turns into its address as you leave it',
  run: (composer) => composer.focus(composer.header.neighbour(1) ?? 'text'),
};

const completeNickname: Command<Composer> = {
  name: 'complete',
  keys: ['Tab'],
  label: 'Complete',
  help: 'Finish a nickname, or else go to the next field',
  async run(composer, key) {
    const { header, context, ui } = composer;
    const text = header.text(header.focus);
    const isAddress = ADDRESS_FIELDS.some((field) => field === header.focus);
    const start = isAddress ? (/(?:^|,)\s*([^\s,@]+)$/.exec(text)?.[1] ?? '') : '';
    const matches = start === '' ? [] : await context.services.contacts.nicknamesStarting(start);
    const isWhole = matches.some((nickname) => nickname.length === start.length);
    if (matches.length === 0 || isWhole) return nextField.run(composer, key);
    header.set(header.focus, text.slice(0, -start.length) + completed(ui, start, matches));
  },
};

const moveDown: Command<Composer> = {
  name: 'down',
  keys: ['Down', '^N'],
  label: 'NextLine',
  help: 'Move down a line',
  run: (composer, key) => (composer.header.moveWithin(1) ? undefined : nextField.run(composer, key)),
};

const moveUp: Command<Composer> = {
  name: 'up',
  keys: ['Up', '^P'],
  label: 'PrevLine',
  help: 'Move up a line',
  run: (composer) =>
    composer.header.moveWithin(-1) ? undefined : composer.focus(composer.header.neighbour(-1) ?? 'to'),
};

export const HEADER_COMMANDS: CommandTable<Composer> = {
  about:
    'The header of your message. Put commas between addresses; a nickname from the address book does for an ' +
    'address. To take an attachment off, cut its line.',
  menu: [
    [
      { ...helpWhileTyping, label: 'Get Help' },
      cancel,
      send,
      deleteCharacter,
      richHeaders,
      attach,
      {
        name: 'top',
        keys: ['^Y', 'PageUp'],
        label: 'Top',
        help: 'Go to the first field',
        run: (composer) => composer.focus('to'),
      },
      {
        name: 'text',
        keys: ['^V', 'PageDown'],
        label: 'To Text',
        help: 'Go to the text',
        run: (composer) => composer.focus('text'),
      },
      cut,
      paste,
      postpone,
      pickFromList,
    ],
  ],
  unlisted: [nextField, completeNickname, moveDown, moveUp, ...EDIT_COMMANDS, redraw],
};
