import { expect, it } from 'vitest';
import { Header } from '../../../src/message/header.js';
import { followUpGroups } from '../../../src/services/compose/news.js';
import { listAddresses, replyRecipients } from '../../../src/services/compose/reply-recipients.js';
import { withTokens } from '../../../src/services/compose/tokens.js';
import { folderOfUrl } from '../../../src/services/folders/folder-url.js';

const headerOf = (...lines) => new Header(Buffer.from(`${lines.join('\n')}\n\n`));
const identity = { isMine: ({ address }) => /^(me|alias)@/i.test(address) };

it.each([
  ['all', ['From: a@x', 'To: ME@x, b@x', 'Cc: alias@x, a@x, c@x'], 'a@x', 'b@x c@x'],
  ['preserve', ['From: a@x', 'To: me@x, b@x', 'Cc: c@x'], 'a@x b@x', 'c@x'],
  ['sender', ['From: me@x', 'Reply-To: alias@x', 'To: b@x, c@x', 'Cc: d@x'], 'b@x c@x', ''],
  ['all', ['From: me@x', 'To: b@x, me@x', 'Cc: d@x'], 'b@x', 'd@x'],
  ['sender', ['From: me@x', 'To: me@x'], 'me@x', ''],
  ['all', ['From: a@x', 'Reply-To: me@x, a@x', 'To: b@x'], 'a@x', 'b@x'],
  ['all', ['From: a@x', 'To: list@x', 'Cc: c@x', 'Mail-Followup-To: list@x, me@x'], 'list@x', ''],
  ['sender', ['From: a@x', 'Mail-Followup-To: list@x'], 'a@x', ''],
  ['list', ['From: a@x', 'List-Post: <https://x/post>,', ' <mailto:list@x?bcc=spy@x>'], 'list@x', ''],
])('replies to %s of %j', (audience, lines, to, cc) => {
  const found = replyRecipients([headerOf(...lines)], { useReplyTo: true, audience }, identity);
  const shown = (list) => list.map(({ address }) => address).join(' ');
  expect([shown(found.to), shown(found.cc)]).toEqual([to, cc]);
});

it('finds no address for a list that takes no posts', () => {
  expect(listAddresses([headerOf('List-Post: NO (announcements only)')])).toEqual([]);
});

it('follows up where each article asks', () => {
  const articles = [
    ['Newsgroups: a.b, c.d'],
    ['Newsgroups: e.f', 'Followup-To: a.b,g.h'],
    ['Newsgroups: i.j', 'Followup-To: Poster'],
  ];
  expect(followUpGroups(articles.map((lines) => headerOf(...lines)))).toEqual(['a.b', 'c.d', 'g.h']);
});

it.each([
  ['On _DAYDATE_ at _TIME24_, _FROM_ wrote', 'On Mon, 2 Nov 2020 at 23:30, Zoë Zane wrote'],
  ['_INIT_ _MAILBOX_ <_ADDRESS_> to _RECIPS_', 'ZZ zoe <zoe@x> to Bo, c@x'],
  ['_NEWS_("", "by mail", "in _NEWS_"), _TO_(Bo, yes, no)', 'by mail, yes'],
  ['\\_FROM_ _NOPE_ a_b__MSGID__NEWLINE_', '_FROM_ _NOPE_ a_b_<id@x>\n'],
  ['_SUBJECT_', '_FROM_ is no token here'],
])('fills in %s', (template, expected) => {
  const header = headerOf(
    'From: Zoë Zane <zoe@x>',
    'To: Bo <b@x>',
    'Cc: c@x',
    'Date: Mon, 2 Nov 2020 23:30:00 -0800',
    'Message-ID: <id@x>',
    'Subject: _FROM_ is no token here',
  );
  expect(withTokens(template, { header })).toBe(expected);
});

it.each([
  ['imap://host', '{host/norsh}INBOX', undefined],
  [
    'imaps://a%40b;AUTH=*@host:99/B%C3%BCro/x;UIDVALIDITY=7/;UID=20',
    '{host:99/ssl/user="a@b"/norsh}Büro/x',
    { uid: 20, uidValidity: 7 },
  ],
  ['imap://a%22%7D@host/x', '{host/user="a\\"}"/norsh}x', undefined],
  ['imap://home/x', '{Home/tls/user=me}x', undefined],
  ['imap://you@home/x', '{home/user="you"/norsh}x', undefined],
  ['news:comp.mail.pine', '#news.comp.mail.pine', undefined],
  ['nntp://host/alt.test/12', '{host/nntp}#news.alt.test', { uid: 12 }],
])('opens %s', (url, fullName, message) => {
  expect(folderOfUrl(url, ['mail/', '{Home/tls/user=me}INBOX'])).toMatchObject({ fullName, message });
});

it.each([
  ['imap://ho}st/x', 'no server'],
  ['imap://host/a%0D%0Ab', 'bad % escape'],
  ['imap://me:secret@host/', 'Leave the password out'],
  ['news:id@host', 'no one newsgroup'],
])('refuses %s', (url, reason) => {
  expect(() => folderOfUrl(url, ['mail/', '{Home/tls/user=me}INBOX'])).toThrow(reason);
});

it('reaches a news server that is configured with its usual flags', () => {
  const place = folderOfUrl('news://home/test.one', ['{home/tls}INBOX', '{home/novalidate-cert/nntp}']);
  expect(place?.fullName).toBe('{home/novalidate-cert/nntp}#news.test.one');
});
