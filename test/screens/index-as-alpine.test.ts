import { describe, expect, it } from 'vitest';
import { sameAsAlpine } from '../support/alpine.js';
import { letters } from '../support/home.js';
import { lacks } from '../support/peers.js';

describe.skipIf(lacks('alpine'))('the index, given the same keys as Alpine', () => {
  it('deletes, undeletes and expunges', async () => {
    const { INBOX } = await sameAsAlpine({
      messages: letters(5),
      keys: ['ddd', 'ppu', 'x', /Expunge 2/, 'y', 'j3', 'Return', 'd'],
    });
    expect(INBOX).toEqual(['Note 2', 'Note 4', 'Note 5 \\Deleted']);
  });
});
