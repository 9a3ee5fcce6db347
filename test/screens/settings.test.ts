// Each setting that only the screens act on is seen to act.
import { expect, it } from 'vitest';
import { Home, letter, letters, quit } from '../support/home.js';

const SIGNED = letter('Lunch', { 'Reply-To': 'team@example.org', Cc: 'me@example.net' }, 'Noon?\n-- \nBob\n');

it('asks nothing when told not to', async () => {
  const features =
    'quit-without-confirm, expunge-without-confirm, send-without-confirm, include-text-in-reply';
  const home = new Home(
    [SIGNED, ...letters(1)],
    [`feature-list=${features}`, 'alt-addresses=me@example.net'],
  );
  const pine = await home.index(['-reply-always-uses-reply-to']);
  pine.type('r\x18dq');
  await pine.waitForExit();
  expect(await home.spooled()).toMatchObject([
    { recipients: ['team@example.org'], raw: expect.stringContaining('> Noon?') },
  ]);
  expect(await home.contents()).toEqual(['Note 1']);
});

it('shapes a reply as the pinerc says', async () => {
  const home = new Home(
    [SIGNED],
    [
      'feature-list=signature-at-bottom, enable-sigdashes, quell-flowed-text, mark-fcc-seen',
      'literal-signature=Alice\\nat work',
      'reply-indent-string="| "',
      'composer-wrap-column=10',
      'default-fcc=copies',
      'customized-hdrs=From: A. Adams <aa@example.com>, Organization: Example Org',
    ],
  );
  const pine = await home.index();
  pine.type('ryynone two three\x18y');
  await pine.waitFor('Message sent');
  const [{ mail, raw }] = await home.spooled();
  expect(mail.text).toMatch(/^one two \nthree\n\nOn .* wrote:\n\n\| Noon\?\n\n-- \nAlice\nat work\n$/);
  expect(mail.from.value).toEqual([{ name: 'A. Adams', address: 'aa@example.com' }]);
  expect(raw).toContain('Organization: Example Org');
  expect(await home.contents('copies')).toEqual(['Re: Lunch \\Seen']);
});

it('files as the pinerc says', async () => {
  const settings = [
    'feature-list=save-will-not-delete, expunge-only-manually',
    'default-saved-msg-folder=kept',
  ];
  const home = new Home(letters(3), settings);
  const pine = await home.index(['-no-delete-skips-deleted']);
  pine.type('s\ryndppdd');
  await pine.waitFor('Message 2 marked');
  await quit(pine);
  expect([await home.contents(), await home.contents('kept')]).toEqual([
    ['Note 1 \\Deleted', 'Note 2 \\Deleted', 'Note 3'],
    ['Note 1'],
  ]);
});

it('forwards, postpones and cancels as the pinerc says', async () => {
  const features = 'forward-as-attachment, compose-cancel-confirm-uses-yes, quell-dead-letter-on-cancel';
  const home = new Home(letters(1), [`feature-list=${features}`, 'postponed-folder=Drafts']);
  const pine = await home.index();
  pine.type('f\x0ffn\x03y');
  await pine.waitFor('[Message cancelled]');
  const [{ parts }] = await home.json('-show', '1', '-f', 'Drafts');
  expect([parts.at(-1).type, home.has('dead.letter')]).toEqual(['message/rfc822', false]);
});
