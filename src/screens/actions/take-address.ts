import type { Contact } from '../../contacts/address-book.js';
import type { Address } from '../../message/address.js';
import { findAddresses, withTaken } from '../../services/actions/found-addresses.js';
import type { MessageRef } from '../../store/message-ref.js';
import { editContact } from '../address-book/contact-editor.js';
import { pickEntry } from '../address-book/contact-picker.js';
import type { ScreenContext } from '../context.js';
import { askText, type TextPrompt } from '../prompts/ask-text.js';
import { type Choice, choose, confirm } from '../prompts/choose.js';
import type { Command } from '../shell/command.js';
import { chooseAddresses } from './take-screen.js';
import { calledOff, inFull } from './wording.js';

const BLANK_ENTRY: Contact = { nickname: '', fullName: '', fcc: '', comment: '', addresses: [] };

const IF_IT_EXISTS: readonly Choice<'replace' | 'add' | 'no'>[] = [
  { key: 'R', label: 'Replace', value: 'replace', help: 'Put these in place of the addresses that it has' },
  { key: 'A', label: 'Add', value: 'add', help: 'Add these to the addresses that it has, making a list' },
  { key: 'N', label: 'No', value: 'no', help: 'Give another nickname' },
];

export async function takeAddresses(
  context: ScreenContext,
  messages: readonly MessageRef[],
  what: string,
): Promise<boolean> {
  const { ui, services } = context;
  const found = await ui.busy('Looking for addresses', (signal) => findAddresses(services, messages, signal));
  if (found.length === 0) {
    ui.say(`No addresses found in ${inFull(what).toLowerCase()}`);
    return false;
  }
  const taken = found.length > 1 ? await chooseAddresses(context, found, messages.length > 1) : found;
  const saved =
    taken.length > 0 && (await isWorthTaking(context, taken)) && (await makeEntry(context, taken));
  if (!saved) return calledOff(ui, 'Address book take');
  ui.say('Address book updated');
  return true;
}

async function isWorthTaking(
  { ui, services }: ScreenContext,
  [only, second]: readonly Address[],
): Promise<boolean | null> {
  const known = only && !second ? await services.contacts.withAddress(only.address) : undefined;
  if (!known) return true;
  const { nickname, fullName } = known.contact;
  const name = nickname || fullName;
  return confirm(ui, `That address is already in the address book${name && ` as ${name}`}. Continue?`, true);
}

async function makeEntry(context: ScreenContext, taken: readonly Address[]): Promise<Contact | null> {
  const { ui, services } = context;
  for (;;) {
    const nickname = await askNickname(context);
    if (nickname === null) return null;
    const entry = await services.contacts.withNickname(nickname);
    if (!entry) return editContact(context, null, withTaken({ ...BLANK_ENTRY, nickname }, taken));
    const { contact } = entry;
    const name = `${contact.nickname}${contact.fullName && ` (${contact.fullName})`}`;
    const answer = await choose(
      ui,
      `Entry ${name} exists, replace or add addresses to it?`,
      IF_IT_EXISTS,
      'add',
    );
    if (answer === null) return null;
    if (answer === 'no') continue;
    return editContact(
      context,
      entry,
      withTaken(answer === 'add' ? contact : { ...contact, addresses: [] }, taken),
    );
  }
}

async function askNickname(context: ScreenContext): Promise<string | null> {
  const fromBook: Command<TextPrompt> = {
    name: 'to-address-book',
    keys: ['^T'],
    label: 'To AddrBk',
    help: 'Choose an entry that is already in the address book',
    async run(prompt) {
      const entry = await pickEntry(context);
      if (entry) prompt.setText(entry.contact.nickname);
    },
  };
  const answer = await askText(context.ui, {
    label: 'Enter new or existing nickname (one word and easy to remember):',
    about: 'A short name to type in place of the address. An entry may also go without one.',
    completions: (typed) => context.services.contacts.nicknamesStarting(typed),
    commands: [fromBook],
  });
  return answer?.trim() ?? null;
}
