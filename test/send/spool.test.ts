import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tempDirectory } from '../support/temp.js';
import { send, SENT } from './support.js';

it.each(['>out', '>~/out', '> HOME/out'])(
  '%s creates a private spool with a message and its envelope',
  async (item) => {
    const home = tempDirectory();
    await send({ smtpServers: [item.replace('HOME', home)], home });
    const spool = join(home, 'out');
    const [control, message, ...others] = readdirSync(spool).sort();
    expect([control.replace(/\.ctl$/, '.msg'), others]).toEqual([message, []]);
    expect(readFileSync(join(spool, message), 'utf8')).toBe(SENT);
    expect(readFileSync(join(spool, control), 'utf8').split('\n')).toEqual([
      'Version: 1',
      `Message-File: ${message}`,
      'Sender: ann@example.org',
      'Recipient: ben@example.com',
      'Recipient: cat@example.net',
      `Size: ${SENT.length}`,
      expect.stringMatching(/^Created: \d{4}-\d\d-\d\dT[\d:.]+Z$/),
      '',
    ]);
    const modes = ['', control, message].map((name) => statSync(join(spool, name)).mode & 0o777);
    expect(modes).toEqual([0o700, 0o600, 0o600]);
  },
);

it('gives messages sent at once names of their own, in a directory whose mode it leaves alone', async () => {
  const home = tempDirectory();
  mkdirSync(join(home, 'out'), 0o750);
  await Promise.all(Array.from({ length: 10 }, () => send({ smtpServers: ['>out'], home })));
  expect(readdirSync(join(home, 'out'))).toHaveLength(20);
  expect(statSync(join(home, 'out')).mode & 0o777).toBe(0o750);
});

it.each([
  ['>a/b', /Cannot create the spool .*\/a\/b: .*\/a does not exist/],
  ['>file', /Cannot write to the spool .*not a directory/],
  ['>', /needs a directory/],
])('explains why %s cannot be used', async (item, words) => {
  const home = tempDirectory();
  writeFileSync(join(home, 'file'), '');
  await expect(send({ smtpServers: [item], home })).rejects.toThrow(words);
  expect(readdirSync(home)).toEqual(['file']);
});

it('leaves nothing when cancelled', async () => {
  const home = tempDirectory();
  const controller = new AbortController();
  const sending = send({ smtpServers: ['>.'], home, signal: controller.signal });
  controller.abort();
  await expect(sending).rejects.toThrow('Cancelled');
  expect(readdirSync(home)).toEqual([]);
});
