import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startInPty } from '../../support/pty.js';
import type { Box } from './boxes.js';

export function startAlpine({ home, path }: Box) {
  mkdirSync(join(home, 'mail'), { recursive: true });
  const settings = [
    `inbox-path=${path}`,
    `folder-collections=${home}/mail/[]`,
    `address-book=${home}/addressbook`,
    `signature-file=${home}/signature`,
    'last-version-used=99.99',
    'last-time-prune-questioned=999.1',
    'user-domain=example.org',
    'keywords=Work,Later',
    'index-format=IMAPSTATUS MSGNO SUBJKEY',
    'feature-list=quit-without-confirm,expunge-without-confirm-everywhere,enable-flag-screen-keyword-shortcut',
  ];
  writeFileSync(join(home, 'pinerc'), `${settings.join('\n')}\n`);
  return startInPty('/usr/bin/alpine', ['-p', join(home, 'pinerc'), '-i', '-n', '1'], {
    cwd: home,
    env: { HOME: home, TERM: 'xterm' },
  });
}
