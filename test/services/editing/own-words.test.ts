import { expect, it } from 'vitest';
import { missingAttachment } from '../../../src/services/editing/attachment-mention.js';
import { nextMisspelling } from '../../../src/services/spelling/misspellings.js';

it.each([
  ['', 'The plan is attached.', 'attached'],
  ['Attachment for you', '', 'Attachment'],
  ['', '-- \nAnn\n> Send it\nAttaching it now', 'Attaching'],
  ['Re: plan attached', 'Thanks', null],
  ['', 'Thanks\n> It is attached', null],
  ['', 'Thanks\n| It is attached', null],
  ['', 'Hello\n-- \nAny attachments are confidential', null],
  ['', '---------- Forwarded message ----------\nIt is attached', null],
  ['', 'See https://example.org/attachments/1, unattached', null],
])('finds in %j and %j the mention %j', (subject, text, word) => {
  expect(missingAttachment({ subject, text, attachments: [] }, '| ')).toBe(word);
});

it('checks words, and not addresses, links, codes or other scripts', async () => {
  const lines = [
    'a@b.org <https://x.org/y> www.x.org ~/notes plan.pdf IMAP iPhone x86 привет',
    '"Don’t—café"',
  ];
  const asked = [];
  const dictionary = { knows: (word) => asked.push(word) < 2 };
  const found = await nextMisspelling(dictionary, { lines, checked: [0, 1], from: { line: 0, offset: 0 } });
  expect(asked).toEqual(['Don’t', 'café']);
  expect(found).toEqual({ word: 'café', from: { line: 1, offset: 7 }, to: { line: 1, offset: 11 } });
});
