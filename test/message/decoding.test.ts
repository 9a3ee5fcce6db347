import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText } from '../../src/message/charset.js';
import { decodeWords } from '../../src/message/encoded-words.js';
import { crlfSize, toCrlf, toLf, wireToLf } from '../../src/message/line-ends.js';
import { decodeParameters, parseParameterized } from '../../src/message/parameters.js';
import { decodeTransfer, transferDecoder } from '../../src/message/transfer-encoding.js';
import { bytes } from './samples.js';

const jumble = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((chosen) => chosen.join(''));

describe('charsets', () => {
  test.each([
    ['“café” €', 'windows-1252', 'ISO-8859-1'],
    ['“café” €', 'windows-1252', null],
    ['café', 'latin1', 'utf-8'],
    ['café', 'latin1', 'us-ascii'],
    ['café', 'latin1', 'constructor'],
    ['café', 'latin1', 'base64'],
    ['café , thé .', 'latin1', 'gb2312'],
    ['café', 'utf8', 'iso-8859-1'],
    ['café au lait', 'utf8', 'gb2312'],
    ['café', 'utf8', 'utf-16'],
    ['café', 'utf16', null],
    ['café', 'utf16le', 'UTF-16LE'],
    ['café + 日本', 'utf7', 'unicode-1-1-utf-7'],
    ['Привет', 'koi8-r', '"KOI8-R"'],
    ['Привет', 'windows-1251', 'x-cp1251'],
    ['Привет', 'windows-1251', 'win-1251'],
    ['Łódź', 'iso-8859-2', '3Diso8859_2'],
    ['שלום', 'iso-8859-8', 'iso-8859-8-i'],
    ['똠방각하', 'cp949', 'ks_c_5601-1987'],
    ['镕基', 'gbk', 'gb2312'],
    ['茅', 'gbk', 'gb2312'],
    ['你好', 'utf8', 'gb2312'],
    ['会議の予定', 'shiftjis', 'x-sjis'],
    ['会議の予定', 'shiftjis', 'iso-2022-jp'],
    ['会議の予定', 'eucjp', 'iso-2022-jp'],
  ])('%s in %s labelled %s', (text, charset, label) => {
    expect(decodeText(iconv.encode(text, charset), label)).toBe(text);
  });

  test.each([
    ['a\x1b$B2q5D\x1b(B\x1b$B$N\x1b(Jb', 'iso-2022-jp', 'a会議のb'],
    ['\x1b$B2q5D\x1b(B', null, '会議'],
    ['\x1b(I12\x1b(B', 'csISO2022JP', 'ｱｲ'],
    ['\x1b$)Ca\x0e>H3g\x0f b', 'iso-2022-kr', 'a안녕 b'],
    ['~{Dc:C~} ~~', 'hz-gb-2312', '你好 ~'],
    ['caf\xc3\xa9 and th\xe9', 'utf-8', 'café and thé'],
    ['\xef\xbb\xbfa', 'utf-8', 'a'],
    ['\x93\xb3\x94', 'iso-8859-2', '“ł”'],
  ])('%j labelled %s', (stored, label, text) => {
    expect(decodeText(bytes(stored), label)).toBe(text);
  });

  test('no bytes and no label make it throw', () => {
    const label = fc.oneof(
      fc.string(),
      fc.constantFrom('utf-7', 'utf-16', 'utf-32', 'big5', 'hz', 'iso-2022-kr'),
    );
    fc.assert(
      fc.property(
        fc.uint8Array(),
        label,
        (data, name) => typeof decodeText(Buffer.from(data), name) === 'string',
      ),
    );
  });
});

test.each([
  ['a =?utf-8?q?b_c?= d', 'a b c d'],
  ['=?utf-8?q?a?= \t=?iso-8859-1?Q?=E9?= ', 'aé '],
  ['=?UTF-8?B?R3LD?= =?utf8?Q?=BCn?=', 'Grün'],
  ['=?utf-8?Q?=C?= =?utf-8?Q?3=A9?=', 'é'],
  ['=?utf-8?B?R3LDv?= =?utf-8?B?G4=?=', 'Grün'],
  ['=?utf-8?B?YQ?= =?utf-8?B?Yg?=', 'ab'],
  ['=?utf-8?B?YQ==?==?utf-8?B?Yg==?=', 'ab'],
  ['x=?utf-8*de?q?=c3=a9?=y', 'xéy'],
  ['=?utf-8?Q?two words? yes?=', 'two words? yes'],
  ['=?utf-8?Q?Why?=20not?=', 'Why? not'],
  ['=?utf-8?Q?a?=2026', 'a2026'],
  ['=?utf-8?Q?caf=C3=A9 rest', 'café rest'],
  ['=?utf-8?Q?é=C3=A9?=', 'éé'],
  ['=?nonsense?Q?caf=E9?=', 'café'],
  ['=?utf-7?Q?+AOk?= =?utf-7?Q?a?=', 'éa'],
  ['=?utf-8?q??=', ''],
  ['2+2=? or =?x?', '2+2=? or =?x?'],
])('encoded words: %s', (text, decoded) => {
  expect(decodeWords(text)).toBe(decoded);
});

describe('parameters', () => {
  test.each([
    [
      'Text/Plain (note); CharSet = "utf-8" (note); format=flowed (x)',
      { charset: 'utf-8', format: 'flowed' },
    ],
    ['text/plain charset=utf-8 format=flowed', { charset: 'utf-8', format: 'flowed' }],
    ['text/plain; name=My file (2).txt;;', { name: 'My file (2).txt' }],
    ['text/plain; name="a;b \\"c\\" C:\\d"', { name: 'a;b "c" C:\\d' }],
    ['text/plain; name="open; x=1', { name: 'open', x: '1' }],
    ['text/plain; name="=?utf-8?B?w6k=?=.txt"', { name: 'é.txt' }],
    ['text/plain; name*1="B?w6k=?="; name*0="=?utf-8?"', { name: 'é' }],
    ["text/plain; name=e; name*=iso-8859-2'pl'%B3", { name: 'ł' }],
    ["text/plain; name*0*=utf-8''%C3; name*1*=%A9; name*2=%41", { name: 'é%41' }],
    ['text/plain; name*=%C3%A9 100%', { name: 'é 100%' }],
    ['text/plain; a=1; a=2', { a: '1' }],
  ])('%s', (field, parameters) => {
    expect(parseParameterized(field)).toEqual({ value: 'text/plain', parameters });
  });

  test('from a list of pairs', () => {
    expect(decodeParameters([['FILENAME*', "UTF-8''%C3%A9"]])).toEqual({ filename: 'é' });
  });
});

describe('transfer encodings', () => {
  test.each([
    ['base64', 'YQ==\r\nYg==\r\nY2Q', 'abcd'],
    ['base64', 'YW!J j\n', 'abc'],
    ['base64', 'YQ==\n\n-- \nList footer\n', 'a'],
    ['quoted-printable', 'a=3d=\r\nb= \nc  \r\nd=20\n', 'a=bc\r\nd \n'],
    ['quoted-printable', '1=2 = x =ZZ=', '1=2 = x =ZZ'],
    ['x-unknown', '=41', '=41'],
  ])('%s %j', (encoding, stored, decoded) => {
    expect(String(decodeTransfer(bytes(stored), encoding))).toBe(decoded);
  });

  test.each(['base64', 'quoted-printable'])('%s does not depend on where chunks end', (encoding) => {
    const property = fc.property(jumble('=', '4', 'A', 'z', ' ', '\r', '\n', '-'), (text) => {
      const decoder = transferDecoder(encoding)!;
      const pieces = text.split('').map((character) => decoder.write(bytes(character)));
      expect(Buffer.concat([...pieces, decoder.end()])).toEqual(decodeTransfer(bytes(text), encoding));
    });
    fc.assert(property, { numRuns: 2000 });
  });
});

test('line ends', () => {
  expect(String(toCrlf(bytes('\na\r\nb\rc\n')))).toBe('\r\na\r\nb\rc\r\n');
  expect(String(toLf(bytes('a\r\nb\rc\n')))).toBe('a\nb\rc\n');
  const property = fc.property(jumble('a', '\r', '\n', '\r\n').map(bytes), (stored) => {
    expect(crlfSize(stored)).toBe(toCrlf(stored).length);
    expect(wireToLf(stored)).toEqual(toCrlf(toLf(stored)).equals(stored) ? toLf(stored) : stored);
  });
  fc.assert(property);
});
