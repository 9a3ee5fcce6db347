import type { AddressBook, Contact } from '../../contacts/address-book.js';
import { BLANK_CONTACT, contactTitle } from '../../contacts/book-format.js';
import type { Address } from '../../message/address.js';
import { findAddresses, withTaken } from '../../services/actions/found-addresses.js';
import { nicknamesStarting } from '../../services/contacts.js';
import type { MessageRef } from '../../store/message-ref.js';
import { chooseBook } from '../address-book/choose-book.js';
import { editContact } from '../address-book/contact-editor.js';
import { pickEntry } from '../address-book/contact-picker.js';
import type { ScreenContext } from '../context.js';
import { askText, type TextPrompt } from '../prompts/ask-text.js';
import { type Choice, choose, confirm } from '../prompts/choose.js';
import type { Command } from '../shell/command.js';
import { chooseAddresses } from './take-screen.js';
import { calledOff, inFull } from './wording.js';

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
  const { ui } = context;
  const book = await chooseBook(context, 'Take');
  if (!book) return null;
  await ui.busy(`Opening ${book.label}`, (signal) => book.load(signal));
  for (;;) {
    const target = await askEntry(context, book);
    if (target === null) return null;
    if (typeof target === 'string') {
      return editContact(context, book, null, withTaken({ ...BLANK_CONTACT, nickname: target }, taken));
    }
    const { nickname, fullName } = target;
    const name = nickname && fullName ? `${nickname} (${fullName})` : contactTitle(target);
    const answer = await choose(
      ui,
      `Entry ${name} exists, replace or add addresses to it?`,
      IF_IT_EXISTS,
      'add',
    );
    if (answer === null) return null;
    if (answer === 'no') continue;
    const base = answer === 'add' ? target : { ...target, addresses: [] };
    return editContact(context, book, target, withTaken(base, taken));
  }
}

/** An entry that is in the book, or the nickname for a new one. */
async function askEntry(context: ScreenContext, book: AddressBook): Promise<Contact | string | null> {
  let picked: Contact | undefined;
  const fromBook: Command<TextPrompt> = {
    name: 'to-address-book',
    keys: ['^T'],
    label: 'To AddrBk',
    help: 'Choose an entry that is already in the address book',
    async run(prompt) {
      picked = await pickEntry(context, book);
      if (picked) prompt.finish(null);
    },
  };
  const answer = await askText(context.ui, {
    label: 'Enter new or existing nickname (one word and easy to remember):',
    about: 'A short name to type in place of the address. An entry may also go without one.',
    completions: (typed) => nicknamesStarting(typed, [book]),
    commands: [fromBook],
  });
  if (answer === null) return picked ?? null;
  return (await book.withNickname(answer.trim())) ?? answer.trim();
}
