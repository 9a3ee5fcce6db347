import { describe, expect, test } from 'vitest';
import { Header } from '../../../src/message/header.js';
import { MAX_NESTING } from '../../../src/message/layout-scanner.js';
import { MAX_SHOWN_BYTES } from '../../../src/message/render/body-renderer.js';
import { shownHeaders } from '../../../src/message/render/header-lines.js';
import { partListLines } from '../../../src/message/render/part-list.js';
import { bodyText, renderMessage } from '../../../src/message/render/render-message.js';
import { bufferedMessage } from '../../../src/message/stored-message.js';
import { bytes, enclosed, html, multipart, pdf, plain, TREES } from '../samples.js';

async function render(message: string, preferPlain = false) {
  const source = bufferedMessage(bytes(message));
  const sectionsRead: string[] = [];
  const read = (section: string) => {
    sectionsRead.push(section);
    return source.read(section);
  };
  const rendered = await renderMessage({ structure: () => source.structure(), read }, { preferPlain });
  return { ...rendered, sectionsRead, text: bodyText(rendered.body) };
}

const base64 = (text: string) => `Content-Transfer-Encoding: base64\n\n${btoa(text)}\n`;
const picture = 'Content-Type: image/png\nContent-ID: <p>\n\nx';

describe('choosing parts', () => {
  const forms = multipart(
    'alternative',
    'b',
    plain('plain'),
    multipart('related', 'c', html('<p>rich'), picture),
  );
  const message = multipart('mixed', 'a', forms, pdf('a.pdf'), plain('footer'));

  test('shows one form, notes the file, and reads nothing else', async () => {
    const { text, sectionsRead, parts, hasAlternative } = await render(message);
    expect(text).toBe('rich\n\n[Part 2 is not shown: Application, "a.pdf", 9 bytes]\n\nfooter\n');
    expect(sectionsRead).toEqual(['HEADER', '1.2.1', '3']);
    expect(hasAlternative).toBe(true);
    expect(parts.filter(({ attachment }) => attachment).map(({ part }) => part.section)).toEqual([
      '1.2.2',
      '2',
    ]);
    expect(partListLines(parts)).toEqual([
      'Parts/Attachments:',
      '   1.1            1 line   Text',
      '   1.2.1 Shown    1 line   Text (html)',
      '   1.2.2          1 byte   Image (png)',
      '   2              9 bytes  Application, "a.pdf"',
      '   3     Shown    1 line   Text',
      '-'.repeat(40),
    ]);
  });

  test('prefers plain text when asked', async () => {
    expect((await render(message, true)).sectionsRead).toEqual(['HEADER', '1.1', '3']);
  });

  test('a lone text has no part list and no alternative', async () => {
    const { parts, hasAlternative } = await render(plain('x'));
    expect([partListLines(parts), hasAlternative]).toEqual([[], false]);
  });

  test('passes over an empty form', async () => {
    expect((await render(multipart('alternative', 'b', plain(' \n'), html('rich')), true)).text).toBe(
      'rich\n',
    );
  });

  test('notes a file that is only in the form not shown', async () => {
    const rich = multipart('mixed', 'c', html('rich'), pdf('a.pdf'));
    expect((await render(multipart('alternative', 'b', plain('plain'), rich), true)).text).toContain('a.pdf');
  });

  test('does not pass a signature off as checked', async () => {
    const signed = multipart('signed', 'b', plain('x'), 'Content-Type: application/pgp-signature\n\ny');
    expect((await render(signed)).text).toBe(
      'x\n\n[Part 2 is a digital signature. It has not been checked.]\n',
    );
  });

  test('leaves attached text closed, and names inline text', async () => {
    const file = (disposition: string) =>
      `Content-Disposition: ${disposition}; filename=a.txt\n\n${disposition}`;
    expect((await render(multipart('mixed', 'b', file('attachment'), file('inline')))).text).toBe(
      '[Part 1 is not shown: Text, "a.txt", 1 line]\n\n[Part 2: Text, "a.txt"]\ninline\n',
    );
  });
});

describe('messages inside messages', () => {
  const inner = 'Subject: =?utf-8?Q?=C3=A9?=\nX-Other: 1\n\nText';

  test.each([
    ['as stored', multipart('mixed', 'b', enclosed(inner))],
    ['in a digest', multipart('digest', 'b', `\n${inner}`)],
    ['in base64', multipart('mixed', 'b', `Content-Type: message/rfc822\n${base64(inner)}`)],
    ['international', multipart('mixed', 'b', `Content-Type: message/global\n\n${inner}`)],
  ])('%s', async (_, message) => {
    const { text, body } = await render(message);
    expect(text).toBe('[Part 1: an enclosed message]\nSubject: é\n\nText\n');
    expect(body.map(({ kind }) => kind)).toEqual(['note', 'header', 'text', 'text']);
  });

  test('a delivery report', async () => {
    const status = 'Content-Type: message/delivery-status\n\nAction: failed';
    const returned = 'Content-Type: text/rfc822-headers\n\nSubject: =?utf-8?Q?=C3=A9?=';
    expect((await render(multipart('report', 'b', plain('Sorry'), status, returned))).text).toBe(
      'Sorry\n\nAction: failed\n\nSubject: é\n',
    );
  });
});

describe('text', () => {
  const flowed = (text: string, more = '') => `Content-Type: text/plain; format=Flowed${more}\n\n${text}`;

  test.each([
    [flowed('a \r\nb\r\nc'), 'a b\nc\n'],
    [flowed('a \nb  \nc', '; DelSp=Yes'), 'ab c\n'],
    [flowed('> a \n> b \n>>c\n>\nd'), '> a b \n>> c\n>\nd\n'],
    [flowed(' From a\n  b'), 'From a\n b\n'],
    [flowed('a \n\nb \n-- \nc'), 'a \n\nb \n-- \nc\n'],
    [plain('a \nb\n> > c\n>d'), 'a \nb\n> > c\n>d\n'],
    [`${base64('Main text')}-- \nList footer\n`, 'Main text\n-- \nList footer\n'],
    ['Content-Transfer-Encoding: base64\n\nNot encoded at all.\n', 'Not encoded at all.\n'],
    [html('<meta charset="koi8-r">\xf0\xd2\xc9'), 'При\n'],
    [html('<img src="https://x.org/a.gif">'), '[This HTML message has no text. Pictures are not fetched.]\n'],
    ['Content-Type: text/enriched\n\n<bold>a</bold>\n<<b\n\nc', 'a <b\nc\n'],
    ['Content-Type: text\n\nx', 'x\n'],
  ])('%j', async (message, text) => {
    expect((await render(message)).text).toBe(text);
  });

  test('tells quote depth from stuffing', async () => {
    const depths = async (message: string) => (await render(message)).body.map((line) => line.quoteDepth);
    expect(await depths(flowed(' > a\n>> b'))).toEqual([0, 2]);
    expect(await depths(plain('a\n> > b'))).toEqual([0, 2]);
  });

  test.each([
    ['a\n-- \nAnn\n\nPhone', ['-- ', 'Ann', '', 'Phone']],
    ['a\n-- \nAnn\n\nBo wrote:\n> b\n> -- \n> Bo', ['-- ', 'Ann']],
    [`-- \nAnn\n\n${'more\n'.repeat(30)}`, ['-- ', 'Ann']],
    ['a\n--\nb', []],
  ])('the signature of %j', async (text, signature) => {
    const { body } = await render(plain(text));
    expect(body.filter(({ kind }) => kind === 'signature').map((line) => line.text)).toEqual(signature);
  });

  test('no control reaches the text, the header or the part list', async () => {
    const word = '=?utf-8?Q?=1B[2J=C2=9B=E2=80=AE=0A?=';
    const parts = [
      plain('\x1b[2J\x07\x00'),
      html('&#27;[2J<a href="x:&#27;">a</a>'),
      pdf(word),
      enclosed(`Subject: ${word}`),
    ];
    const rendered = await render(`From: ${word} <\x1b@x>\n${multipart('mixed', 'b', ...parts)}`);
    const shown = [
      rendered.text,
      ...partListLines(rendered.parts),
      shownHeaders(rendered.header)[0].value,
    ].join('');
    expect(shown).toContain('^[[2J');
    expect(shown).not.toMatch(/[\0-\x08\x0b-\x1f\x7f-\x9f\u202e]/);
  });
});

describe('damaged and outsize messages', () => {
  test.each(['no delimiter', 'no boundary'])('%s', async (name) => {
    expect((await render(TREES[name])).text).toMatch(/^\[The parts cannot be told apart.*\]\n[^]*Text/);
  });

  test('past a limit there is a note and the stored text', async () => {
    const { text, header } = await render(`Subject: a\n${enclosed('').repeat(MAX_NESTING)}\nend`);
    expect(header.text('subject')).toBe('a');
    expect(text).toMatch(/^\[Parts are nested more than 100 deep, .*\]\n[^]*\nend\n$/);
  });

  test('an outsize text is not read', async () => {
    const { text, sectionsRead } = await render(plain('x'.repeat(MAX_SHOWN_BYTES + 1)));
    expect([text, sectionsRead]).toEqual([expect.stringContaining('too long to show'), ['HEADER']]);
  });
});

test("the viewer's fields are decoded, in order, without a Reply-To that repeats From", () => {
  const header =
    'Subject: s\nTo: None:;\nCc: T: a@x.org;\nFrom: =?utf-8?Q?=C3=A9=2C?= <e@x>\nReply-To: "\xe9," <e@x>';
  expect(shownHeaders(new Header(bytes(header))).map(({ name, value }) => `${name}: ${value}`)).toEqual([
    'From: "é," <e@x>',
    'To: None:;',
    'Cc: T: a@x.org;',
    'Subject: s',
  ]);
});

test('raw 8-bit header text takes the charset of the first text part', async () => {
  const text = 'Content-Type: text/plain; charset=koi8-r\n\nx';
  const { header, parts } = await render(`Subject: \xf0\xd2\n${multipart('mixed', 'b', text, pdf('\xc9'))}`);
  expect([header.text('subject'), parts[1].part.filename]).toEqual(['Пр', 'и']);
});
