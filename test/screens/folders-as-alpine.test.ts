import { describe, expect, test } from 'vitest';
import { sameAsAlpine } from '../support/alpine.js';
import { Home, letter, letters, mboxOf, quit } from '../support/home.js';
import { lacks } from '../support/peers.js';
import { cleanEnvironment, startInPty } from '../support/pty.js';
import { play } from './play.js';

const read = (subject) => letter(subject, { Status: 'RO' });

describe.skipIf(lacks('alpine'))('the same keys as in Alpine', () => {
  test('add, rename and delete', async () => {
    const folders = await sameAsAlpine({
      messages: letters(1),
      folders: {
        alpha: [read('A')],
        beta: [read('B')],
        gamma: [read('C')],
        'sent-mail': [read('S')],
        'saved-messages': [],
      },
      // prettier-ignore
      keys: [
        'l', /gamma/, 'nnn', 'd', /DELETE "alpha"/, 'y', /deleted/, 'End', 'r', /Rename folder to/, '2', 'Return', /gamma2 *\n/,
        'a', /name to add/, 'delta', 'Return', /created/, 'w', /search for/, 'beta', 'Return', 'd', /DELETE "beta"/, 'Return', /Nothing deleted/,
      ],
    });
    expect(Object.keys(folders).sort()).toEqual(['INBOX', 'beta', 'delta', 'gamma2', 'sent-mail']);
  });

  test('pruning, and moving read mail', async () => {
    const folders = await sameAsAlpine({
      messages: [read('Read'), letter('Unread'), letter('Gone', { Status: 'RO', 'X-Status': 'D' })],
      folders: {
        'sent-mail': [read('Sent')],
        'sent-mail-jan-2001': [read('Old')],
        list: [read('L')],
        done: [read('Done')],
      },
      settings: [
        'last-time-prune-questioned=120.1',
        'pruning-rule=yes-no',
        'pruned-folders=list',
        'read-message-folder=done',
        'feature-list=auto-move-read-msgs',
      ],
      keys: [],
    });
    expect(folders).toMatchObject({ done: ['Read \\Seen'], list: [] });
    expect(Object.keys(folders).filter((name) => /-\w{3}-\d{4}$/.test(name))).toHaveLength(4);
  });

  test('Alpine reads the incoming folders that were saved', async () => {
    const home = new Home();
    home.write('a, b', mboxOf(letters(2)));
    home.configure([
      `inbox-path=${home.path('inbox')}`,
      `folder-collections=${home.path('mail')}/[]`,
      `incoming-folders=Work ${home.path('work')}`,
      'last-version-used=99.99',
      'last-time-prune-questioned=999.1',
      'status-message-delay=-1',
    ]);
    const pine = home.start();
    await play(
      pine,
      /opened with/,
      'l',
      'Return',
      'a',
      'Return',
      `${home.path('a, b')}\r`,
      'My $list\r',
      /added/,
    );
    await quit(pine);
    const alpine = startInPty('/usr/bin/alpine', ['-p', home.path('.pinerc')], {
      env: { ...cleanEnvironment(home.directory), TERM: 'xterm' },
    });
    await play(
      alpine,
      /Folder: INBOX/,
      'l',
      /Incoming-Folders/,
      'Return',
      /Work +My \$list/,
      'nn',
      'Return',
      /Note 2/,
    );
    expect(alpine.text()).toContain('Note 1');
  });
});
