// The mailboxes and answers of Dovecot's imaptest, when a copy is beside the checkout.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sort } from '../../../src/store/query/sort.js';
import { thread } from '../../../src/store/query/thread.js';
import { localAccount } from '../local/support.js';
import { showThreads, sortKeys } from './support.js';

const DIRECTORY = join(import.meta.dirname, '../../../../shared/imaptest');

it.runIf(existsSync(DIRECTORY))('gives the answers that imaptest expects', async () => {
  const { open } = localAccount();
  const cases = JSON.parse(readFileSync(join(DIRECTORY, 'expected.json'), 'utf8'));
  const answers = [];
  for (const { mbox, command } of cases) {
    const folder = await open(join(DIRECTORY, mbox), { readOnly: true });
    const keys = /^sort \((.*)\)/.exec(command)?.[1];
    const result = keys
      ? (await sort(folder, sortKeys(keys))).join(' ')
      : showThreads(await thread(folder, command.split(' ')[1]));
    answers.push({ mbox, command, result });
  }
  expect(answers).not.toHaveLength(0);
  expect(answers).toEqual(cases);
});
