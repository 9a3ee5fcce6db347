import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { Home, letters } from '../support/home.js';

/** Takes connections and never says a word. */
async function silentServer() {
  const server = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

it('shows progress while a folder opens, and ^C goes back to the one before', async () => {
  const pine = await new Home(letters(2)).index();
  pine.type(`g{${await silentServer()}/user=a}INBOX\r`);
  await pine.waitFor(/\[Opening [^]*\^C Cancel/);
  pine.press('^C');
  await pine.waitFor('[Cancelled]');
  pine.press('n');
  await pine.waitFor('Message 2 of 2');
});

it('stops on a ^C that was typed ahead, with more keys behind it', async () => {
  const pine = await new Home(letters(2)).index();
  pine.type(`g{${await silentServer()}/user=a}INBOX\r\x03dd`);
  await pine.waitFor(/Message 1 of 2 NEW[^]*\[Cancelled\]/);
});

it('keeps the message when the wait for sending is stopped', async () => {
  const home = new Home([], [`smtp-server=${await silentServer()}`]);
  const pine = home.start(['bob@example.org']);
  await pine.waitFor('Message Text');
  pine.type('\x16Still here\x18y');
  await pine.waitFor('[Sending mail');
  pine.press('^C');
  await pine.waitFor('still in the outbox. Quit anyway?');
  pine.press('y');
  await pine.waitForExit();
  await home.run(['-flush', '-smtp-server=>spool']);
  expect(await home.spooled()).toMatchObject([{ raw: expect.stringContaining('Still here') }]);
});
