import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { digestOf } from '../../../src/message/build/digest.js';
import { decodeDraft, encodeDraft } from '../../../src/services/compose/draft-format.js';
import { heldAttachment } from '../../../src/services/compose/draft.js';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { tempDirectory } from '../../support/temp.js';

const ALPINE_DRAFTS = join(import.meta.dirname, '../../../../shared/samples/postponed-msgs');
const BLANK = {
  from: { name: 'Alice', address: 'alice@example.org' },
  to: '',
  cc: '',
  bcc: '',
  lcc: '',
  newsgroups: '',
  fcc: 'sent-mail',
  subject: '',
  text: '',
  attachments: [],
  headers: [],
};

const roundTrip = async (draft) => decodeDraft(await encodeDraft({ ...BLANK, ...draft }), BLANK);

it.each([
  { to: '"Müller, Eva" <eva@example.org>, bo@example.org', bcc: 'hidden@example.org' },
  { to: 'bob, half@', cc: 'zoë' },
  { to: '"Mü, E" <e@example.org>, half@, Zoë <zo', cc: 'bo@example.org, "Ünfinished, name <x@' },
  { to: Array.from({ length: 200 }, (_, index) => `Zoë ${index} <z${index}@example.org>`).join(', ') },
  { to: 'Büro: a@example.org, b@example.org;', cc: '"open, ascii', bcc: 'zoë@bücher.example' },
  { subject: 'Grüße =?not?a?word?=', fcc: '' },
  { fcc: 'Entwürfe/alt', headers: [['Organization', 'Café Org']] },
  { text: '\n\nsoft \nbreak\n-- \nFrom me\n.\n\ttab\n\n', textCursor: 4 },
  { text: '🌲🌲 pines\n', textCursor: 5 },
  { subject: '🌲 pines', headerCursor: { label: 'Subject', offset: 3 } },
  { to: 'Book Club: ;', lcc: '"Müller, Eva" <eva@example.org>, club', newsgroups: 'alt.test, comp.' },
  {
    namedFiles: ['~/not yet/é.pdf'],
    delivery: { dsn: { notify: [] }, sender: null },
    headers: [['X-Mood', '']],
  },
  { from: { name: 'Other', address: 'other@example.org' }, usualFrom: undefined },
  { inReplyTo: '<b@x>', references: ['<a@x>', '<b@x>'] },
  {
    origin: { action: 'forward', mailbox: parseMailboxName('{host/ssl}Büro'), uidValidity: 7, uids: [3, 4] },
  },
])('keeps %j', async (draft) => {
  expect(await roundTrip(draft)).toMatchObject(draft);
});

it('keeps attachments apart from the text, byte for byte', async () => {
  const files = [
    [
      { filename: 'é.txt', type: 'text/plain; charset=iso-8859-1', description: 'Résumé' },
      Buffer.from('caf\xe9\n', 'latin1'),
    ],
    [
      { filename: null, type: 'message/rfc822', description: '' },
      Buffer.from('Subject: Inner\r\n\r\nText\r\n'),
    ],
  ];
  const { text, attachments } = await roundTrip({
    text: 'Outer\n',
    attachments: files.map((file) => heldAttachment(...file)),
  });
  expect(text).toBe('Outer\n');
  expect(attachments).toMatchObject(files.map(([details]) => details));
  expect(await Promise.all(attachments.map((each) => each.read()))).toEqual(files.map(([, bytes]) => bytes));
});

it('keeps a digest whole, beside the other attachments', async () => {
  const messages = ['One', 'Two'].map((subject) => Buffer.from(`Subject: ${subject}\r\n\r\nText\r\n`));
  const details = { filename: null, type: 'multipart/digest', description: 'Digest of 2 messages' };
  const file = heldAttachment({ filename: 'a.bin', description: '' }, Buffer.from([0, 255]));
  const { text, attachments } = await roundTrip({
    text: 'Outer\n',
    attachments: [heldAttachment(details, digestOf(messages)), file],
  });
  expect({ text, attachments }).toMatchObject({
    text: 'Outer\n',
    attachments: [details, { filename: 'a.bin' }],
  });
  expect(String(await attachments[0].read())).toMatch(/Subject: One[^]*Subject: Two/);
});

it.runIf(existsSync(ALPINE_DRAFTS))("resumes Alpine's draft", async () => {
  const reply = readFileSync(ALPINE_DRAFTS, 'latin1').split(/^From .*\n/m)[2];
  expect(await decodeDraft(Buffer.from(reply, 'latin1'), BLANK)).toMatchObject({
    to: 'team@example.org',
    cc: 'Bob Baker <bob@example.org>',
    text: expect.stringMatching(/^Sounds good, Zoë\./),
    textCursor: 22,
    headers: [['Organization', 'Example Org']],
    attachments: [{ filename: 'note.txt', description: 'a note' }],
    origin: { action: 'reply', uidValidity: 1797624320, uids: [2], mailbox: { path: '/home/alice/inbox' } },
  });
});

it('writes the cursor in characters, and lists From only when it was chosen', async () => {
  const usual = { ...BLANK, usualFrom: BLANK.from, text: '🌲🌲 pines', textCursor: 5 };
  const stored = String(await encodeDraft(usual));
  expect(stored).toContain('X-Cursor-Pos: : 3\r\n');
  expect(stored).not.toContain('X-Our-Headers');
  const chosen = await encodeDraft({ ...usual, from: { name: '', address: 'other@example.org' } });
  expect(String(chosen)).toContain('X-Our-Headers: From\r\n');
});

it('is still to remove a file after sending only while that holds what is attached', async () => {
  const path = join(tempDirectory(), 'scan.txt');
  const held = heldAttachment({ filename: 'scan.txt', description: '' }, Buffer.from('one\n'));
  const removal = async () =>
    (await roundTrip({ attachments: [{ ...held, removeAfterSending: path }] })).attachments[0]
      .removeAfterSending;
  writeFileSync(path, 'one\n');
  expect(await removal()).toBe(path);
  writeFileSync(path, 'two\n');
  expect(await removal()).toBeUndefined();
});

it('keeps a message that is attached inline out of the text', async () => {
  const inner = 'Subject: Inner\n\nHello';
  const parts = `--b\n\nOuter\n--b\nContent-Type: message/rfc822\nContent-Disposition: inline\n\n${inner}\n--b--\n`;
  const stored = Buffer.from(`Content-Type: multipart/mixed; boundary=b\n\n${parts}`);
  const { text, attachments } = await decodeDraft(stored, BLANK);
  expect([text, attachments[0].type, String(await attachments[0].read())]).toEqual([
    'Outer',
    'message/rfc822',
    inner,
  ]);
});
