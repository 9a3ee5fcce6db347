import { describe, it, onTestFinished } from 'vitest';
import { startDovecot } from '../support/dovecot.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { Home, letter } from '../support/home.js';
import { lacks } from '../support/peers.js';

describe.skipIf(lacks('dovecot-imapd', 'openssl'))('a lost link', () => {
  it('leaves the keys live, and the message comes by itself once it is back', async () => {
    const dovecot = await startDovecot();
    onTestFinished(() => dovecot.stop());
    const proxy = await startFaultProxy(dovecot.port);
    const inbox = `inbox-path={127.0.0.1:${proxy.port}/notls/user=${dovecot.newUser()}}INBOX`;
    const home = new Home([], [inbox, `password-command=echo ${dovecot.password}`]);
    for (const subject of ['One', 'Two']) await home.run(['-append'], letter(subject));
    const pine = await home.index();
    await pine.waitFor('Two');

    proxy.down = true;
    proxy.cut();
    pine.press('n', 'Return');
    await pine.waitFor(/MESSAGE TEXT.*2 of 2[^]*Cannot/);
    proxy.down = false;
    await pine.waitFor('Text of Two.');
  });
});
