import type { Contact } from '../../contacts/address-book.js';
import { isDistributionList } from '../../contacts/book-format.js';
import { countedEntries } from '../../services/contacts/exchange.js';
import { type ContactField, containing } from '../../services/contacts/matching.js';
import { calledOff } from '../actions/wording.js';
import { askText } from '../prompts/ask-text.js';
import { type Choice, choose } from '../prompts/choose.js';
import type { Command, Condition } from '../shell/command.js';
import { type BookBrowser, hasEntries } from './book-browser.js';
import {
  composeToEntries,
  deleteEntries,
  type EntryAction,
  forwardEntries,
  printEntries,
  saveEntries,
} from './entry-actions.js';

type Test = (contact: Contact) => boolean;

const ALTERATIONS: readonly Choice<'none' | 'current' | 'broaden' | 'narrow' | 'flip'>[] = [
  { key: 'A', label: 'unselect All', value: 'none' },
  { key: 'C', label: 'flip Cur', value: 'current', help: 'Select this entry, or unselect it' },
  { key: 'B', label: 'Broaden selctn', value: 'broaden', help: 'Select more' },
  { key: 'N', label: 'Narrow selctn', value: 'narrow', help: 'Keep only those that also pass another test' },
  { key: 'F', label: 'Flip selected', value: 'flip', help: 'Select all the others instead' },
];

const CRITERIA: readonly Choice<'all' | 'current' | 'text' | 'status'>[] = [
  { key: 'A', label: 'select All', value: 'all' },
  { key: 'C', label: 'select Cur', value: 'current' },
  { key: 'T', label: 'Text', value: 'text', help: 'Those that have some text in them' },
  { key: 'S', label: 'Status', value: 'status', help: 'The lists, or the single addresses' },
];

const FIELDS: readonly Choice<ContactField>[] = [
  { key: 'N', label: 'Nickname', value: 'nickname' },
  { key: 'A', label: 'All Text', value: 'all' },
  { key: 'F', label: 'Fullname', value: 'fullName' },
  { key: 'E', label: 'Email Addrs', value: 'addresses' },
  { key: 'C', label: 'Comment', value: 'comment' },
  { key: 'Z', label: 'Fcc', value: 'fcc' },
];

const KINDS: readonly Choice<Test>[] = [
  { key: 'S', label: 'Simple', value: (contact) => !isDistributionList(contact) },
  { key: 'L', label: 'List', value: isDistributionList },
];

const ACTIONS: readonly Choice<EntryAction>[] = [
  { key: 'C', label: 'ComposeTo', value: composeToEntries },
  { key: 'D', label: 'Delete', value: deleteEntries },
  { key: '%', label: 'Print', value: printEntries },
  { key: 'F', label: 'Forward', value: forwardEntries },
  { key: 'S', label: 'Save', value: saveEntries, help: 'Copy them to another book, or export them' },
];

const hasSelection: Condition<BookBrowser> = {
  holds: ({ selected, contacts }) => selected.size > 0 && contacts.some((contact) => selected.has(contact)),
  otherwise: 'No entries are selected. Press ; or : to select some',
};

async function askTest({ ui, contact }: BookBrowser): Promise<Test | null> {
  const criterion = await choose(ui, 'SELECT criteria :', CRITERIA, 'current');
  if (criterion === null) return null;
  if (criterion === 'all') return () => true;
  if (criterion === 'current') return (each) => each === contact;
  if (criterion === 'status') return choose(ui, 'Select Simple entries or Lists?', KINDS, null);
  const question = 'Select based on Nickname, All text, Fullname, Addrs, Comment, or Fcc?';
  const field = await choose(ui, question, FIELDS, 'all');
  if (field === null) return null;
  const text = await askText(ui, { label: 'String to match :', about: 'Any part of it, in either case.' });
  return text ? containing(text, field) : null;
}

/** Whether each entry is to be selected from now on. */
async function askSelection(browser: BookBrowser): Promise<Test | null> {
  const { ui, selected, selection, contact } = browser;
  if (selection.length === 0) return askTest(browser);
  const alteration = await choose(ui, 'ALTER entry selection :', ALTERATIONS, 'current');
  if (alteration === null) return null;
  if (alteration === 'none') return () => false;
  if (alteration === 'flip') return (each) => !selected.has(each);
  if (alteration === 'current') return (each) => selected.has(each) !== (each === contact);
  const test = await askTest(browser);
  if (!test) return null;
  return (each) =>
    alteration === 'broaden' ? selected.has(each) || test(each) : selected.has(each) && test(each);
}

export const select: Command<BookBrowser> = {
  name: 'select',
  keys: [';'],
  label: 'Select',
  help: 'Select entries, to act on them together with A',
  when: [hasEntries],
  async run(browser) {
    const { ui, selected } = browser;
    const test = await askSelection(browser);
    if (!test) return void calledOff(ui, 'Select');
    const chosen = browser.contacts.filter(test);
    selected.clear();
    for (const contact of chosen) selected.add(contact);
    browser.isZoomed ||= chosen.length > 1 && ui.settings.feature('auto-zoom-after-select');
    browser.show();
    if (chosen.length === 1) browser.moveToEntry((contact) => selected.has(contact));
    ui.say(chosen.length === 0 ? 'No entries are selected' : `${countedEntries(chosen.length)} selected`);
  },
};

export const selectCurrent: Command<BookBrowser> = {
  name: 'select-current',
  keys: [':'],
  label: 'SelectCur',
  help: 'Select this entry, or unselect it',
  when: [hasEntries],
  run(browser) {
    browser.toggle();
    if (browser.isZoomed) browser.show();
  },
};

export const apply: Command<BookBrowser> = {
  name: 'apply',
  keys: ['A'],
  label: 'Apply',
  help: 'Write to, delete, print, forward, save or export the selected entries',
  when: [hasSelection],
  async run(browser) {
    const { ui } = browser;
    const action = await choose(ui, 'APPLY command :', ACTIONS, null);
    if (!action) return void calledOff(ui, 'Apply command');
    await action(browser, browser.selection);
    if (ui.settings.feature('auto-unzoom-after-apply')) browser.isZoomed = false;
    browser.show();
  },
};

export const zoom: Command<BookBrowser> = {
  name: 'zoom',
  keys: ['Z'],
  label: 'ZoomMode',
  help: 'Show only the selected entries, or all again',
  when: [hasSelection],
  run(browser) {
    browser.isZoomed = !browser.isZoomed;
    browser.show();
    browser.ui.say(`Zoom Mode is now ${browser.isZoomed ? 'on' : 'off'}`);
  },
};
