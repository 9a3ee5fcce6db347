import { simpleParser } from 'mailparser';
import { describe, expect, it } from 'vitest';
import { AddressBook } from '../../src/contacts/address-book.js';
import { sameAsAlpine } from '../support/alpine.js';
import { ATTACHED_BYTES, Home, letter, letters, quit, WITH_ATTACHMENT } from '../support/home.js';
import { lacks } from '../support/peers.js';

const SEPARATOR = 'From bob@example.org Tue Mar  3 08:15:00 2020\n';
const shown = (subject: string, body = `Text of ${subject}.\n`) =>
  letter(subject, { 'Message-ID': null }, body);
const BOOK = 'dan\tDiaz, Dan\tdan@example.net\n';
const FROM_CAROL = letter(
  'Plans',
  { From: 'Carol Chen <carol@example.org>', Cc: '"Acme, Inc." <sales@example.com>' },
  'Ask eve@example.net.\n',
);

describe.skipIf(lacks('alpine'))('Save, given the same keys as Alpine', () => {
  it('makes a folder, spares the original on ^R, and undeletes the copy of a deleted message', async () => {
    const folders = await sameAsAlpine({
      messages: letters(4),
      settings: ['saved-msg-name-rule=last-folder-used'],
      keys: [
        ['s', /SAVE/, 'work', 'Return', /Create\?/, 'y', /Message 1 of 4 DEL/],
        ['ns', /SAVE Msg #2.*\[work\]/, '^R', 'Return', /PrevMsg/],
        ['ps', /SAVE Msg #1/, 'Return', /PrevMsg/],
      ].flat(),
    });
    expect(folders.work).toEqual(['Note 1', 'Note 2', 'Note 1']);
  });

  it('saves a selection', async () => {
    const { INBOX, old } = await sameAsAlpine({
      messages: letters(4),
      folders: { old: [letter('Old')] },
      keys: [';n', '2,4', 'Return', 'as', /SAVE 2 msgs/, 'ol', 'Tab', /: old/, 'Return', /PrevMsg/],
    });
    expect(old).toEqual(['Old', 'Note 2', 'Note 4']);
    expect(INBOX).toEqual(['Note 1', 'Note 2 \\Deleted', 'Note 3', 'Note 4 \\Deleted']);
  });
});

it('exports, asks before touching a file, and follows the header mode', async () => {
  const home = new Home([letter('One', {}, `From here on\n>${SEPARATOR}`), letter('Two')]);
  const one = SEPARATOR + shown('One', `From here on\n>${SEPARATOR}`);
  const pine = await home.index();
  pine.type('eout\r');
  await pine.waitFor('Message 1 exported to file');
  pine.type('eout\r\x03neout\r\r');
  await pine.waitFor('Message 2 appended to file');
  expect(home.read('out')).toBe(`${one}\n${SEPARATOR}${shown('Two')}`);
  pine.type('he\x14');
  await pine.waitFor('SELECT FILE');
  pine.type('wout\r\r\ro');
  await pine.waitFor('Message 2 exported to file');
  expect(home.read('out')).toBe(SEPARATOR + letter('Two'));
  pine.type('einbox\r');
  await pine.waitFor('inbox is a folder that is open');
});

it('pipes shown and raw text, to one command or one each, captured or not', async () => {
  const home = new Home(letters(2));
  const pine = await home.index();
  pine.type('|tee shown | grep Text; exit 2\r');
  await pine.waitFor(/PIPE MESSAGE[^]*Text of Note 1[^]*ended with status 2/);
  expect(home.read('shown')).toBe(shown('Note 1'));
  pine.type('e;aa|\x17\x12');
  await pine.waitFor('Pipe 2 RAW messages to (delimited) : tee shown');
  pine.type('\x0bcat >raw\r');
  await pine.waitFor('completed with no output');
  expect(home.read('raw')).toBe(
    letters(2)
      .map((text) => SEPARATOR + text)
      .join('\n'),
  );
  pine.type('a|\x14\x19\x0bgrep -c ^Subject\r');
  await pine.waitFor(/^1\n1\n\nPress Return/m);
  pine.press('Return');
  await pine.waitFor(/MESSAGE INDEX[^]*Pipe command completed/);
});

it('prints with the printer that is chosen', async () => {
  const home = new Home(letters(2), [
    'printer=attached-to-ansi',
    'personal-print-command=Desk [] cat >paper',
    'feature-list=print-formfeed-between-messages,print-includes-from-line,print-offers-custom-cmd-prompt',
  ]);
  home.write('.addressbook', BOOK);
  const pine = await home.index();
  pine.type('%y');
  await pine.waitFor('Printed using "attached-to-ansi"');
  expect(pine.written).toContain(`\x1b[5i${SEPARATOR}${shown('Note 1')}\f\x1b[4i`.replaceAll('\n', '\r\n'));
  pine.type(';aa%\x0e');
  await pine.waitFor('Print 2 messages using "Desk"?');
  pine.press('Return');
  await pine.waitFor('Printed using "Desk"');
  expect(home.read('paper')).toBe(`${SEPARATOR}${shown('Note 1')}\f${SEPARATOR}${shown('Note 2')}`);
  pine.type('ma%ccat >book; echo done\r');
  await pine.waitFor('": done');
  expect(home.read('book')).toMatch(/^dan +Diaz, Dan +dan@example.net\n$/);
});

it('bounces to the new recipients alone, with the original untouched', async () => {
  const original = `Resent-To: alice@example.org\n${FROM_CAROL}`;
  const home = new Home([original], ['feature-list=fcc-on-bounce']);
  home.write('.addressbook', BOOK);
  const pine = await home.index();
  pine.type('bx@\r');
  await pine.waitFor('Bad address');
  pine.type('example.com, \x14\r\r');
  await pine.waitFor('Send message to 2 recipients, "x@example.com, Dan Diaz <dan@example.net>"?');
  pine.press('y');
  await pine.waitFor('Message 1 bounced');
  const [{ raw, recipients }] = await home.spooled();
  expect(recipients).toEqual(['x@example.com', 'dan@example.net']);
  expect(raw.replaceAll('\r\n', '\n').replace(/^(Resent-(?:Date|Message-ID)): .+/gm, '$1')).toBe(
    'Resent-Date\nResent-From: Alice Adams <alice@example.org>\n' +
      `Resent-To: x@example.com, Dan Diaz <dan@example.net>\nResent-Message-ID\n${original}`,
  );
  expect(await home.contents('sent-mail')).toEqual(['Plans']);
});

it('takes one address, and adds several to an entry', async () => {
  const home = new Home([FROM_CAROL]);
  home.write('.addressbook', BOOK);
  const pine = await home.index();
  pine.press('t');
  await pine.waitFor(/Single Mode[^]*Carol Chen[^]*Acme[^]*text of the message[^]*eve@example.net$/m);
  expect(pine.text()).not.toContain('alice@');
  pine.type('\rcarol\r\x18tntacme\r\x18tt');
  await pine.waitFor('already in the address book as carol');
  pine.type('ntlaut');
  await pine.waitFor('No addresses are marked');
  pine.type('xnn\rtd\t\r');
  await pine.waitFor('Entry dan (Diaz, Dan) exists');
  pine.type('a\x18');
  await pine.waitFor('Address book updated');
  expect(await new AddressBook(home.path('.addressbook')).load()).toMatchObject([
    { nickname: 'acme', fullName: '"Acme, Inc."', addresses: ['sales@example.com'] },
    { nickname: 'carol', fullName: 'Chen, Carol', addresses: ['carol@example.org'] },
    { nickname: 'dan', addresses: ['dan@example.net', 'Carol Chen <carol@example.org>', 'eve@example.net'] },
  ]);
});

it('answers and forwards several messages at once', async () => {
  const home = new Home([WITH_ATTACHMENT, FROM_CAROL]);
  const pine = await home.index();
  pine.type(';aar');
  await pine.waitFor('Include 2 original messages in Reply?');
  pine.type('yy\x18yafydigest@example.org\x18yafninline@example.org\x18y');
  await quit(pine);
  const sent = await home.spooled();
  const sentTo = (address: string) => sent.find(({ recipients }) => recipients[0] === address);

  const reply = sentTo('bob@example.org');
  expect(reply.recipients).toEqual(['bob@example.org', 'carol@example.org', 'sales@example.com']);
  expect(reply.mail).toMatchObject({ subject: 'Re: several messages', inReplyTo: '<Report@example.org>' });
  expect(reply.mail.text).toMatch(/Bob Baker wrote:\n\n> Figures[^]*Carol Chen wrote:\n\n> Ask/);

  const { raw } = sentTo('digest@example.org');
  expect(raw).toContain('Content-Type: multipart/digest;');
  const digest = await simpleParser(raw, { ignoreEmbedded: true });
  const enclosed = digest.attachments.map(({ content }) => content.toString().replaceAll('\r\n', '\n'));
  expect(enclosed).toEqual([WITH_ATTACHMENT, FROM_CAROL]);

  const inline = sentTo('inline@example.org').mail;
  expect([inline.subject, inline.attachments[0].content]).toEqual([
    '2 forwarded messages...',
    ATTACHED_BYTES,
  ]);
  expect(inline.text).toMatch(/Forwarded message[^]*Figures[^]*Forwarded message[^]*Ask eve/);
  expect(await home.contents()).toEqual(['Report $Forwarded \\Answered', 'Plans $Forwarded \\Answered']);
});
