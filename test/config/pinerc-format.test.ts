import { existsSync, readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { isFeatureName } from '../../src/config/features-table.js';
import { isSettingName } from '../../src/config/settings-table.js';
import { allValues, fromPinerc, homeWith } from './support.js';

describe('lines', () => {
  it('passes over comments, junk, and unknown names with their continuations', () => {
    const settings = fromPinerc(
      '#user-id=no\njunk\nalt-addresses=a@x\nunknown=1,\n\tsecond\nconstructor=1\npersonal-name=Ann #1\n',
    );
    expect(settings.source('user-id')).toBe('default');
    expect(settings.list('alt-addresses')).toEqual(['a@x']);
    expect(settings.text('personal-name')).toBe('Ann #1');
  });

  it('takes the last of two entries, even an empty one', () => {
    const settings = fromPinerc('user-id=a\nuser-id=b\ndefault-fcc=x\ndefault-fcc=\n');
    expect([settings.text('user-id'), settings.text('default-fcc')]).toEqual(['b', 'sent-mail']);
  });

  it('continues lists only', () => {
    const settings = fromPinerc('user-id=a\n\tb\nalt-addresses=\n\ta@x,\n  SRS0=b@x , c@x,\n');
    expect(settings.text('user-id')).toBe('a');
    expect(settings.list('alt-addresses')).toEqual(['a@x', 'SRS0=b@x', 'c@x']);
  });

  it('goes on past an item that is commented out, but keeps a folder name that starts with #', () => {
    const settings = fromPinerc('incoming-folders=a,\n#\tb,\n\t# c,\n\t#md/d\n\t# the end\n');
    expect(settings.list('incoming-folders')).toEqual(['a', '#md/d']);
  });

  it('works as EMSD users set it up', () => {
    const settings = fromPinerc(
      'personal-name=201.022\nnntp-server=\nsmtp-server=>c:\\spool\\new\\submit.new\ninbox-path={host}/var/mail/user\n',
    );
    expect(allValues(settings)).toMatchObject({
      'personal-name': '201.022',
      'smtp-server': ['>c:\\spool\\new\\submit.new'],
      'inbox-path': '{host}/var/mail/user',
    });
  });
});

describe('quotes', () => {
  it.each([
    ['"| "', '| '],
    ['""', ''],
    ['"Ann \\"A\\" Lee"', 'Ann "A" Lee'],
    ['"/opt/my mail/send" -f "a b"', '"/opt/my mail/send" -f "a b"'],
  ])('%s is the text %j', (written, text) => {
    expect(fromPinerc(`reply-indent-string=${written}`).text('reply-indent-string')).toBe(text);
  });

  it('protect commas in a list', () => {
    const settings = fromPinerc(
      'customized-hdrs=From: "Lee, Ann" <a@x>, "Organization: Lee, Inc.", X-Disk: 3.5",\n\tReply-To\n',
    );
    expect(settings.list('customized-hdrs')).toEqual([
      'From: "Lee, Ann" <a@x>',
      'Organization: Lee, Inc.',
      'X-Disk: 3.5"',
      'Reply-To',
    ]);
  });

  it('stay on an item that may have a label', () => {
    expect(fromPinerc('incoming-folders="a, b" x, "c d"').list('incoming-folders')).toEqual([
      '"a, b" x',
      '"c d"',
    ]);
  });
});

describe('variables', () => {
  it.each([
    ['$A/x', 'one/x'],
    ['${A}x$UNSET', 'onex'],
    ['${A:-other}', 'one'],
    ['${UNSET:-${A}/$A}', 'one/one'],
    ['$$A \\$A 5$ $5', '$A $A 5$ $5'],
    ['$B', '$A'],
    ['x$constructor', 'x'],
    ['~/a/~/b/', '/home/ann/a/~/b/'],
    ['$UNSET', 'sent-mail'],
  ])('%s gives %s', (written, text) => {
    const { home, load } = homeWith({ rc: `default-fcc=${written}` });
    const settings = load({ pinerc: `${home}/rc`, environment: { HOME: '/home/ann', A: 'one', B: '$A' } });
    expect(settings.text('default-fcc')).toBe(text);
  });

  it('are left to the shell in password-command only', () => {
    const settings = fromPinerc('password-command=~/pw $A $$ \\$\nsendmail-path=send $A\n', { A: 'one' });
    expect(settings.text('password-command')).toBe('~/pw $A $$ \\$');
    expect(settings.text('sendmail-path')).toBe('send one');
  });
});

it('reads the escapes of a literal signature', () => {
  const settings = fromPinerc('literal-signature="Zo\\xC3\\xAB \\"Z\\"\\n\\tc:\\\\new\\n"');
  expect(settings.text('literal-signature')).toBe('Zoë "Z"\n\tc:\\new\n');
});

describe('a file as people save it', () => {
  const clean =
    'alt-addresses=a@x,\n\tb@x\npersonal-name=Zoë Müller\nfeature-list=mark-fcc-seen\neditor=vi\nmail-check-interval=60\n';

  it.each([
    ['a byte-order mark', `\uFEFF${clean}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['UTF-16', iconv.encode(clean, 'utf-16be', { addBOM: true })],
    ['UTF-16 with no mark', iconv.encode(clean, 'utf-16le')],
    ['a code page', iconv.encode(clean, 'windows-1252')],
    ['capitals', clean.replace(/^[a-z-]+=|mark-fcc-seen/gm, (word) => word.toUpperCase())],
    ['stray blanks', clean.replace(/^.+$/gm, ' $& \t').replaceAll('=', ' =\u00a0')],
    ['empty lines', clean.replaceAll('\n', '\n\n')],
  ])('with %s reads like a clean one', (_kind, content) => {
    const values = allValues(fromPinerc(content));
    expect(values).toEqual(allValues(fromPinerc(clean)));
    expect(values['personal-name']).toBe('Zoë Müller');
  });

  it('in a code page that cannot be told is refused, but only for a value that is used', () => {
    const harmless = 'user-id=ivan\n# Иванов\nno-such-setting=Иванов\n';
    expect(fromPinerc(iconv.encode(harmless, 'koi8-r')).text('user-id')).toBe('ivan');
    expect(() => fromPinerc(iconv.encode(`${harmless}personal-name=Иванов`, 'koi8-r'))).toThrow(
      'line 4: its character set cannot be told; save the file as UTF-8',
    );
    expect(fromPinerc('personal-name=Иванов').text('personal-name')).toBe('Иванов');
  });
});

describe('pinerc.example', () => {
  const example = readFileSync(new URL('../../pinerc.example', import.meta.url), 'utf8');
  const lines = [...example.matchAll(/^#?(([\w-]+)=(.*))$/gm)];

  it('loads', () => {
    expect(fromPinerc(example).text('inbox-path')).toBe('{imap.example.org/ssl/user=you}INBOX');
  });

  it.each(lines.map((match) => match.slice(1)))('has the working line %s', (line, name) => {
    expect(isSettingName(name) && fromPinerc(line).source(name)).toBe('personal');
  });

  it('names only real features', () => {
    const features = fromPinerc(example.replace('#feature-list', 'feature-list')).list('feature-list');
    expect(features).not.toEqual([]);
    expect(features.filter((name) => !isFeatureName(name.replace(/^no-/, '')))).toEqual([]);
  });
});

const sample = new URL('../../../shared/samples/pinerc', import.meta.url);

it.runIf(existsSync(sample))('reads a pinerc that Alpine has rewritten', () => {
  const { home, load } = homeWith({ '.pinerc': readFileSync(sample) });
  expect(allValues(load())).toMatchObject({
    'inbox-path': `${home}/inbox`,
    'folder-collections': [`Mail ${home}/mail/[]`, `"My Lists" ${home}/lists/[]`],
    'customized-hdrs': ['From: Alice Adams <alice@example.org>', 'Organization: Example Org'],
    'signature-file': '',
    'default-fcc': 'sent-mail',
  });
});
