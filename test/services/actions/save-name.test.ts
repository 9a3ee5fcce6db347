import { expect, it } from 'vitest';
import { loadSettings } from '../../../src/config/load.js';
import { AddressBook } from '../../../src/contacts/address-book.js';
import { Header } from '../../../src/message/header.js';
import { suggestedFolder } from '../../../src/services/actions/save-name.js';
import { Contacts } from '../../../src/services/contacts.js';
import { FolderNames } from '../../../src/services/folders/folder-names.js';
import { Home, letter } from '../../support/home.js';

async function suggestion(rule: string, headers = {}, count = 1) {
  const home = new Home([], [`saved-msg-name-rule=${rule}`]);
  home.write('.addressbook', 'bobby\tBaker, Bob\tBob@example.org\tfriends\n');
  const settings = loadSettings({ overrides: [], environment: { HOME: home.directory } });
  const services = {
    settings,
    openFolders: {},
    folderNames: new FolderNames(settings, home.directory, home.path('inbox')),
    contacts: new Contacts([new AddressBook(home.path('.addressbook'))], 'example.org'),
  };
  const folder = { summaries: async () => [{ header: new Header(Buffer.from(letter('Hello', headers))) }] };
  const { name } = await suggestedFolder(services, Array(count).fill({ folder, uid: 1 }));
  return name.path.replace(home.path('mail/'), '');
}

it.each([
  ['by-from', { From: 'Carol.Chen@example.org' }, 'carol.chen'],
  ['by-from', { From: null }, 'saved-messages'],
  ['by-from', { From: '"../../.profile"@example.org' }, 'profile'],
  ['by-from', { From: 'inbox@example.org' }, 'inbox'],
  ['by-sender', { Sender: 'list@example.org' }, 'list'],
  ['by-replyto', {}, 'bob'],
  ['by-recipient', {}, 'alice'],
  ['By-Nick-Of-From', {}, 'bobby'],
  ['by-fcc-of-from', {}, 'friends'],
  ['by-realname-of-from', {}, 'Bob Baker'],
  ['by-nick-of-recipient', {}, 'saved-messages'],
  ['by-nick-of-recipient-then-recipient', {}, 'alice'],
])('%s with %j offers %s', async (rule, headers, expected) => {
  expect(await suggestion(rule, headers)).toBe(expected);
});

it('offers the default folder for several messages, and refuses an unknown rule', async () => {
  expect(await suggestion('by-from', {}, 2)).toBe('saved-messages');
  await expect(suggestion('by-moon')).rejects.toThrow('"by-moon" is not default-folder');
});
