import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks } from '../../support/peers.js';
import { crlf, expectFailure, letter } from '../contract/harness.js';
import { startAlpine } from '../mbox/alpine.js';
import { foreign, FROM, makeBox } from '../mbox/boxes.js';
import { localAccount, name } from './support.js';

const TEXT = `${letter('a').content.toString()}${FROM}`;
const TENEX = ` 5-Mar-2024 10:00:00 +0000,${TEXT.length};000000000005\n${TEXT}`;
const FILES = {
  mix: { 'old/.mixmeta': 'S6b25c590\r\n', 'old/.mix6b25c58c': crlf(TEXT) },
  mx: { 'old/.mxindex': 'V6b25c590L00000001', 'old/1': crlf(TEXT) },
  tenex: { old: TENEX },
  mtx: { old: crlf(TENEX) },
};

describe.each(Object.entries(FILES))('a %s folder', (format, files) => {
  const refusal = new RegExp(`Pine's ${format} format.*to convert it`);

  it('is refused by name and left alone, but is listed and can be renamed', async () => {
    const { store, write, open, fingerprint, names } = localAccount();
    for (const [path, content] of Object.entries(files)) write(path, content);
    const before = fingerprint('');
    await expectFailure(open('old'), 'format', refusal);
    await expectFailure(store.status(name('old')), 'format', refusal);
    await expectFailure(store.append(name('old'), [letter('b')]), 'format', refusal);
    await expectFailure(store.remove(name('old')), 'format', refusal);
    await expectFailure(
      store.create(name(`#driver.${format}/sub/new`)),
      'unsupported',
      new RegExp(`Pine's ${format} format.*mbx`),
    );
    const listed = await store.list(name('*'));
    expect(listed.map(({ path, attributes }) => [path, attributes.includes('\\Noselect')])).toEqual([
      ['old', false],
    ]);
    expect(fingerprint('')).toEqual(before);

    await store.rename(name('old'), name('kept'));
    expect(names('')).toEqual(['kept']);
    await expectFailure(open('kept'), 'format', refusal);
  });

  it.skipIf(lacks('alpine'))('is known as Alpine writes it', async () => {
    const box = makeBox(foreign('a'));
    const path = join(box.home, 'old');
    const alpine = startAlpine(box);
    await alpine.waitFor('Message 1 of 1');
    alpine.type(`s#driver.${format}/${path}\r`);
    await alpine.waitFor('Create?');
    alpine.press('y');
    await alpine.waitFor(/D +1 +a/);
    await expectFailure(localAccount().open(path), 'format', refusal);
  });
});
