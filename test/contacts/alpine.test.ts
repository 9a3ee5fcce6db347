import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks } from '../support/peers.js';
import { startInPty } from '../support/pty.js';
import { bookWith, contact } from './support.js';

describe.skipIf(lacks('alpine'))('Alpine', () => {
  it('uses a book written here, and what it writes back reads the same', async () => {
    const { book, path, directory } = bookWith();
    const gone = contact('gone', 'gone@x.org');
    await book.add(gone);
    await book.add(contact('crew', ['"Åsa, Lee" <asa@x.org>', 'bo@x.org', 'zoë'], { fullName: 'Crew' }));
    await book.add(
      contact('zoë', 'zoe@x.org', { fullName: 'Müller, Zoë', comment: 'très long '.repeat(30) }),
    );
    await book.add(contact('al', 'al@x.org', { fullName: 'Adams, Al', fcc: 'Entwürfe' }));
    await book.remove(gone);
    const [, ...allButAdams] = await book.load();

    const pinerc = join(directory, '.pinerc');
    writeFileSync(join(directory, 'inbox'), '');
    writeFileSync(
      pinerc,
      [
        'user-domain=home.example',
        'last-version-used=6.26',
        'last-time-prune-questioned=999.12',
        'sendmail-path=/bin/false',
        'signature-file=""',
        `address-book=${path}`,
        `inbox-path=${directory}/inbox`,
        `folder-collections=${directory}/[]`,
        `postponed-folder=${directory}/postponed`,
      ].join('\n'),
    );
    const start = (...words: string[]) =>
      startInPty('/usr/bin/alpine', ['-p', pinerc, ...words], {
        env: { HOME: directory, TERM: 'xterm', LANG: 'C.UTF-8' },
        cwd: directory,
      });

    const composer = start('al', 'crew', 'gone');
    const recipients = [
      'Al Adams <al@x.org>',
      'Åsa, Lee" <asa@x.org>',
      'bo@x.org',
      'Zoë Müller <zoe@x.org>',
      'gone@home.example',
    ];
    for (const recipient of recipients) await composer.waitFor(recipient);

    // Deleting one entry makes Alpine write all the others again.
    const editor = start('-I', 'a');
    await editor.waitFor('Adams, Al');
    editor.type('d');
    await editor.waitFor('Really delete');
    editor.type('y');
    await editor.waitFor('Entry deleted');
    const sorted = (contacts) =>
      contacts.map((entry) => ({ ...entry, addresses: entry.addresses.toSorted() }));
    expect(sorted(await book.load())).toEqual(sorted(allButAdams));
  });
});
