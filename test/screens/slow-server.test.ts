import { once } from 'node:events';
import { createServer } from 'node:net';
import { it, onTestFinished } from 'vitest';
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

it('keeps the draft when sending is stopped', async () => {
  const pine = new Home([], [`smtp-server=${await silentServer()}`]).start(['bob@example.org']);
  await pine.waitFor('Message Text');
  pine.type('\x16Still here\x18y');
  await pine.waitFor('[Sending mail');
  pine.press('^C');
  await pine.waitFor(/Still here[^]*\[Cancelled\][^]*\^X Send/);
});
