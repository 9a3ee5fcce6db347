import { expect, it, onTestFinished } from 'vitest';
import { startDovecot } from '../../support/dovecot.js';
import { startFaultProxy } from '../../support/fault-proxy.js';
import { Home, letter } from '../../support/home.js';
import { lacks } from '../../support/peers.js';

const MESSAGE = letter(
  'Files',
  { 'MIME-Version': '1.0', 'Content-Type': 'multipart/mixed; boundary=a' },
  '--a\nContent-Type: multipart/alternative; boundary=b\n\n--b\n\nplain\n--b\nContent-Type: text/html\n\n<p>rich\n--b--\n' +
    '--a\nContent-Type: application/pdf\n\n%PDF\n--a\nContent-Disposition: attachment; filename=a.txt\n\none\ntwo\n\n--a--\n',
);

it.skipIf(lacks('dovecot-imapd', 'openssl'))('fetches only the parts that are shown or saved', async () => {
  const dovecot = await startDovecot();
  onTestFinished(() => dovecot.stop());
  const proxy = await startFaultProxy(dovecot.port);
  const inbox = `{127.0.0.1:${proxy.port}/notls/user=${dovecot.newUser()}}INBOX`;
  const home = new Home([], [`inbox-path=${inbox}`, `password-command=echo ${dovecot.password}`]);
  expect(await home.run(['-append'], MESSAGE)).toMatchObject({ status: 0 });
  const fetched = () =>
    proxy.commands.flatMap((command) => /BODY(?:\.PEEK)?\[([\d.]*|TEXT)\]/.exec(command)?.[1] ?? []);

  const pine = await home.index();
  pine.press('Return');
  await pine.waitFor('rich');
  expect(fetched()).toEqual(['1.2']);
  pine.type('vns\r');
  await pine.waitFor('Written to');
  expect(fetched()).toEqual(['1.2', '3']);
  expect(home.read('a.txt')).toBe('one\ntwo\n');
});

it.skipIf(lacks('dovecot-imapd', 'openssl'))('files an enclosed message with local line ends', async () => {
  const dovecot = await startDovecot();
  onTestFinished(() => dovecot.stop());
  const inbox = `{127.0.0.1:${dovecot.port}/notls/user=${dovecot.newUser()}}INBOX`;
  const home = new Home([], [`inbox-path=${inbox}`, `password-command=echo ${dovecot.password}`]);
  const item = letter('Item');
  const fields = { 'MIME-Version': '1.0', 'Content-Type': 'multipart/digest; boundary=a' };
  await home.run(['-append'], letter('Digest', fields, `--a\n\n${item}\n--a--\n`));
  const pine = await home.index();
  pine.type('\rvsitems\ry');
  await pine.waitFor(/RFC822, "Item"[^]*saved to "items"/);
  expect((await home.run(['-show', '1', '-raw', '-f', 'items'])).stdout).toBe(item);
  pine.type('n\rh');
  await pine.waitFor(/ATTACHED TEXT[^]*Text of Item[^]*headers is now on/);
});
