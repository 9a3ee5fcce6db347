import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Home, letters } from '../support/home.js';
import { play } from './play.js';

const UNDO = '\x1bu';
const REDO = '\x1be';
const BOOK =
  'bob\tBaker, Bob\tbob@example.net\tbob-mail\nclub\tBook Club\t(ann@example.net,cy@example.net)\n';

async function compose(home: Home, env = {}) {
  const pine = home.start(['-subject', 'Plan', 'dan@example.org'], { env });
  await pine.waitFor('----- Message Text -----');
  return pine;
}

async function sent(home: Home, pine) {
  await play(pine, '^X', /Send message/, 'y');
  await pine.waitForExit();
  return (await home.spooled())[0];
}

it('replaces, jumps, undoes, and moves text from the body to a field', async () => {
  const home = new Home([], ['feature-list=compose-cut-from-cursor,enable-mouse-in-xterm']);
  const pine = await compose(home);
  pine.press('^V');
  pine.paste('cat Cat cat cat\n\x18y\n> quoted');
  await play(pine, /\^Xy/, UNDO, 'gone', /Text -+\ngone\n\n/, UNDO, REDO, '!', /gone!/, UNDO, UNDO);
  pine.paste('cat Cat cat cat\nto eve\n> quoted');
  await play(
    pine,
    '^W',
    '^Y',
    '^W',
    '^^',
    '^X',
    '^R',
    /Search \(exact, to replace\)/,
    'cat\r',
    '^X',
    'tiger\r',
  );
  await play(pine, 'yn', '^X', /tiger Cat cat tiger[^]*2 replacements made/);
  const row = pine.lines().indexOf('> quoted');
  expect([pine.cells(row)[2].isFgDefault(), pine.cells(row - 1)[2].isFgDefault()]).toEqual([false, true]);
  await play(pine, '^W', '^T', '2\r', '^@', '^K', /\nto\n/);
  pine.clickOn('Cc ');
  await play(pine, '^U', /Cc +: eve/);
  pine.clickOn('Cat');
  await play(pine, 'big ', /tiger big Cat/, /Cc +: eve@example.org/);
});

it('edits the rich and custom fields', async () => {
  const hdrs = ['customized-hdrs=Organization: Acme,X-Mood', 'default-composer-hdrs=To,Subject,X-Mood'];
  const home = new Home([], hdrs);
  home.write('.addressbook', BOOK);
  const pine = home.start(['-subject', 'Plan']);
  await play(
    pine,
    /To +:\nSubject : Plan\nX-Mood +:\n-/,
    '^R',
    '^Y',
    '^K',
    'a, b\r',
    /From takes one address/,
  );
  await play(
    pine,
    '^K',
    'Al <al@example.com>\r',
    /From +: Al </,
    'bob\r\r\r\r\r\rclub\r',
    /To +: Book Club: ;/,
  );
  await play(pine, '\r\r Ltd\rglad', /Organization: Acme Ltd/);
  const { raw, recipients } = await sent(home, pine);
  expect(recipients).toEqual(['ann@example.net', 'cy@example.net']);
  expect(raw).not.toContain('ann@');
  for (const line of ['From: Al <al@', 'Reply-To: Bob Baker <bob@', 'Organization: Acme Ltd', 'X-Mood: glad'])
    expect(raw).toContain(line);
});

it('offers no From under no-allow-changing-from, and no ^_ or suggestions when they are off', async () => {
  const off = 'no-allow-changing-from,no-enable-alternate-editor-cmd,no-suggest-addresses';
  const home = new Home([], [`feature-list=${off}`]);
  home.write('.addressbook', BOOK);
  const pine = await compose(home);
  await play(pine, '^R', /Reply-To:/, '^_', /turned off/, 'bak', '^W', /No address is suggested/);
  expect(pine.text()).not.toMatch(/From +:/);
});

it('suggests addresses, and uses one only when it is picked', async () => {
  const home = new Home([], ['address-query-command=sh ~/ask']);
  home.write('ask', String.raw`printf '\nbakery@example.com\tThe Bakery\n'`);
  home.write('.addressbook', BOOK);
  const pine = home.start(['-subject', 'Plan']);
  await play(pine, /Message Text/, 'bak', /\^W picks .*bob@example.net/, 'Return', /To +: bak@example.org/);
  await play(pine, 'bak', /bakery@/, '^W', 'Down', 'Return', /Cc +: The Bakery <bakery@example.com>\n/);
  await play(pine, '^Y', '^K', 'bak', '^W', 'Tab', /To +: Bob Baker/, '^R', /Fcc +: bob-mail/);
});

it('browses for files to attach and insert, looks after them, and quotes a message', async () => {
  const home = new Home(letters(2), ['feature-list=enable-dot-files']);
  for (const name of ['.a', 'b', 'c']) home.write(`papers/${name}`, `Words of ${name}\n`);
  const pine = await home.index();
  await play(pine, 'cdan\r\r', '^T', 'gpapers\r', /Dir: .*papers\n.*\n \.a /, 'nnrc\r', / bc +\d/);
  await play(pine, 'cc\r', /Cannot copy/, 'cd\r', / d +\d/, 'dy', /Deleted/, 'aempty\r', /empty +\(dir\)/);
  expect(readdirSync(home.path('papers')).sort()).toEqual(['.a', 'bc', 'c', 'empty']);
  await play(pine, 'lnxnxs', /1\. .*\.a .*\n +2\. .*bc/, '^K', '^N', '^P', UNDO, UNDO, /2\. .*bc/);
  await play(
    pine,
    '^V',
    '^R',
    'papers/',
    '^T',
    'End',
    'Return',
    /Words of c/,
    '^R',
    '^W',
    '2\r',
    /> Text of Note 2/,
  );
  await play(pine, '^X', 'y', /Message sent/);
  expect((await home.spooled())[0].mail.attachments.map(({ filename }) => filename)).toEqual(['.a', 'bc']);
});

it('checks spelling before sending, learns words, and asks about what is missing', async () => {
  const home = new Home(
    [],
    ['feature-list=spell-check-before-sending,warn-if-blank-subject', 'personal-word-list=words'],
  );
  home.write('words', Buffer.from('\ufeffPinyon', 'utf16le'));
  const pine = home.start(['dan@example.org']);
  await play(pine, /Message Text/, '^V', 'Teh Pinyon zork zork blorp is atached\r> qoute', '^X');
  await play(pine, /"Teh" is not/, '1', /"zork"/, 'i', /"blorp"/, 'a', /"atached"/, 'e', '^K', 'attached\r');
  await play(pine, /No Subject/, 'y', /You wrote "attached"/, 'Return', /No message sent/);
  expect(pine.text()).toContain('The Pinyon zork zork blorp is attached');
  expect([home.read('words'), await home.spooled()]).toEqual(['Pinyon\nblorp\n', []]);
});

it('lends the text to an editor and a speller, and loses nothing when they fail', async () => {
  const home = new Home(
    [],
    ['editor=no-such-editor', 'speller=sed -i s/teh/the/', 'feature-list=enable-alternate-editor-implicitly'],
  );
  const editor = (script) => home.write('edit', script);
  editor(String.raw`ls -l "$1" >~/seen; printf 'teh caf\351\r\n' >"$1"`);
  const pine = await compose(home, { VISUAL: 'sh ~/edit' });
  await play(pine, '^V', /teh café/, '^T', /the café/);
  expect(home.read('seen')).toMatch(/^-rw-------/);
  editor(': >"$1"; exit 3');
  await play(pine, '^_', /the café[^]*status 3. The text is as it was/);
  editor('rm "$1"');
  await play(pine, '^_', /the café[^]*Cannot read the edited copy/);
  editor(String.raw`printf '\320\322\311\327\305\324' >"$1"`);
  await play(pine, '^_', /not saved as UTF-8/, UNDO, /the café/);

  editor('echo "Saved there" >"$1"; echo Editing; read answer');
  await play(pine, '^_', /Editing/);
  pine.kill('SIGTERM');
  await pine.waitForExit();
  expect(home.read('.pine-interrupted-mail')).toContain('Saved there');
});

it('can still send when the speller is missing', async () => {
  const home = new Home([], ['speller=no-such-speller', 'feature-list=spell-check-before-sending']);
  const pine = await compose(home);
  await play(pine, '^V', 'Hello', '^X', /no such program[^]*did not finish/, 'y', /Send message/, 'y');
  await pine.waitForExit();
  expect((await home.spooled())[0].mail.text.trim()).toBe('Hello');
});
