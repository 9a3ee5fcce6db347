import { readFileSync } from 'node:fs';
import { simpleParser } from 'mailparser';
import { describe, expect, it } from 'vitest';
import { ATTACHED_BYTES, Home, letter } from '../support/home.js';
import { lacks } from '../support/peers.js';
import { cleanEnvironment, startInPty } from '../support/pty.js';
import { play } from './play.js';

/** With its UIDs written down, as in a folder that Alpine has used. */
const INBOX = [
  letter('First', { 'X-IMAPbase': '1600000000 2', 'X-UID': '1', Status: 'RO' }),
  letter('Plan', { 'X-UID': '2', Status: 'RO' }),
];

function sharedHome() {
  const home = new Home(INBOX);
  home.write('mail/sent-mail', '');
  home.write('data.bin', ATTACHED_BYTES);
  home.write(
    'sendmail',
    `#!/bin/sh\ncat >${home.path('part')} && mv ${home.path('part')} ${home.path('sent')}\n`,
    0o700,
  );
  // Absolute paths, since Alpine takes `~` from the passwd file.
  const settings = [
    'personal-name=Alice Adams',
    'user-domain=example.org',
    'alt-addresses=alice@example.org',
    `inbox-path=${home.path('inbox')}`,
    `folder-collections=${home.path('mail')}/[]`,
    `sendmail-path=${home.path('sendmail')}`,
    'last-version-used=99.99',
    'last-time-prune-questioned=999.1',
    'status-message-delay=-1',
  ];
  home.write('.pinerc', `${settings.join('\n')}\n`);
  return home;
}

const PROGRAMS = {
  Pinyon: (home) => home.start(['-i', '-n', '2']),
  Alpine: (home) =>
    startInPty('/usr/bin/alpine', ['-p', home.path('.pinerc'), '-i', '-n', '2'], {
      cwd: home.directory,
      env: { ...cleanEnvironment(home.directory), TERM: 'xterm', LANG: 'C.UTF-8' },
    }),
};

describe.skipIf(lacks('alpine'))('a reply with an attachment', () => {
  it.each([
    ['postponed', 'Pinyon', 'Alpine'],
    ['postponed', 'Alpine', 'Pinyon'],
    ['interrupted', 'Pinyon', 'Alpine'],
    ['interrupted', 'Alpine', 'Pinyon'],
  ])('%s in %s is finished in %s', async (shelf, starter, finisher) => {
    const home = sharedHome();
    const first = PROGRAMS[starter](home);
    await play(first, /Message 2 of 2/, 'r', /Include original/, 'y', /> Text of Plan/, '^P', /Rich Hdr/);
    await play(
      first,
      '^J',
      /File to attach/,
      home.path('data.bin'),
      'Return',
      /comment/i,
      'Return',
      /Attchmnt: 1\./,
    );
    await play(first, 'Down', /Justify/, '🌲🌲 Grüße end', /end/, '^B', '^B', '^B', '-', /-e/);
    if (shelf === 'postponed') {
      await play(first, '^O', /MESSAGE INDEX/, 'q', /Really quit/, 'y');
    } else {
      first.kill('SIGHUP');
    }
    await first.waitForExit();

    const second = PROGRAMS[finisher](home);
    await play(second, /Message 2 of 2/, 'c', new RegExp(`Continue ${shelf}`, 'i'), 'y', /-end/);
    expect(second.text()).not.toMatch(/^From +:/m);
    // Alpine records no cursor when it is interrupted.
    if (shelf === 'interrupted' && starter === 'Alpine') {
      await play(second, 'Down', 'Down', 'Down', 'End', '^B', '^B', '^B');
    }
    await play(second, 'the-', '^X', /Send message/, 'y', /MESSAGE INDEX/, 'q', /Really quit/, 'y');
    await second.waitForExit();

    await expect.poll(() => home.has('sent')).toBe(true);
    const mail = await simpleParser(readFileSync(home.path('sent')));
    expect(mail).toMatchObject({
      subject: 'Re: Plan',
      inReplyTo: '<Plan@example.org>',
      to: { value: [{ address: 'bob@example.org' }] },
      text: expect.stringMatching(/^🌲🌲 Grüße -the-end\n[^]*> Text of Plan/),
      attachments: [{ filename: 'data.bin', content: ATTACHED_BYTES }],
    });
    expect(home.read('sent')).not.toMatch(/X-Pinyon|X-Reply|X-Cursor/i);
    expect(await home.contents()).toEqual(['First \\Seen', 'Plan \\Answered \\Seen']);
    expect([home.has('mail/postponed-msgs'), home.has('.pine-interrupted-mail')]).toEqual([false, false]);
  });
});
