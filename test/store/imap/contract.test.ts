import { describe } from 'vitest';
import { imapDriver } from '../../../src/store/imap/driver.js';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { lacks } from '../../support/peers.js';
import { describeDriverContract } from '../contract-suite.js';
import { BARE, passwordOf, useDovecot } from './account.js';

describe.skipIf(lacks('dovecot-imapd', 'openssl')).each([
  ['Dovecot', {}],
  ['Dovecot cut to bare IMAP4rev1', BARE],
])('%s', (_, options) => {
  const dovecot = useDovecot(options);
  describeDriverContract('IMAP', () => {
    const server = `127.0.0.1:${dovecot().port}/tls/novalidate-cert/user=${dovecot().newUser()}`;
    return {
      driver: imapDriver,
      name: (folder) => parseMailboxName(`{${server}}${folder.replaceAll('/', '.')}`),
      context: { credentials: passwordOf(dovecot()) },
    };
  });
});
