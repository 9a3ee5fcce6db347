import { expect, test } from 'vitest';
import { parseMailto } from '../../../src/message/mailto.js';
import { bareLinks } from '../../../src/message/render/links.js';
import { renderMessage } from '../../../src/message/render/render-message.js';
import { bufferedMessage } from '../../../src/message/stored-message.js';
import { Layout } from '../../../src/screens/viewer/layout.js';
import { bodyParagraphs, textParagraphs } from '../../../src/screens/viewer/message-text.js';

const rowsOf = (layout: Layout) =>
  layout.rows.map((row) => row.map(({ text, link }) => (link ? `{${text}|${link}}` : text)).join(''));

async function shown(html: string, columns = 40) {
  const source = bufferedMessage(Buffer.from(`Content-Type: text/html\n\n${html}`));
  const { body } = await renderMessage(source, { preferPlain: false, linksAsData: true });
  const layout = new Layout(bodyParagraphs(body), columns, true);
  await layout.finished;
  return rowsOf(layout).join('\n');
}

test.each([
  ['see http://a.example/x.', ['http://a.example/x']],
  ['(https://a.example/A_(b)), <ftp://b.example/>', ['https://a.example/A_(b)', 'ftp://b.example/']],
  ['[www.a.example], mailto:b@example.org!', ['http://www.a.example/', 'mailto:b@example.org']],
  ['https://bаnk.example/é。次', ['https://xn--bnk-6cd.example/%C3%A9']],
  ['file:///etc/passwd javascript:x() http:// bo@www.a.example', []],
])('addresses in "%s"', (text, urls) => {
  expect(bareLinks(text).map(({ link }) => link.url)).toEqual(urls);
});

test.each([
  ['a <a href="http://x/">b <i>c</i></a> d', 'a {b c|http://x/} d'],
  ['<a href="http://x/">https://bank.example</a>', '{https://bank.example|http://x/}'],
  ['<a href="file:///a">b</a> <a href="javascript:c">d</a>', 'b <file:///a> d'],
  ['<a href="http://x/"><img src=a></a>', '{[Link]|http://x/}'],
  ['&#27; <a href="http://x/">&#7;b</a>', '^[ {^Gb|http://x/}'],
  ['<pre>a\tb <a href="http://x/">c</a></pre>', 'a       b {c|http://x/}'],
  ['<table><tr><td>aa<td><a href="http://x/">b</a><tr><td>c<td>d</table>', 'aa  {b|http://x/}\nc   d'],
  ['<blockquote><a href="http://x/"><table><td>a<td>b</table></a>', '> {a|http://x/} | {b|http://x/}'],
])('links in %s', async (html, expected) => {
  expect(await shown(html)).toBe(expected);
});

test('a link stays one when it is wrapped, and a list item hangs', async () => {
  expect(await shown('<ul><li>one <a href="http://x/">two three four</a> five', 14)).toBe(
    '  * one {two|http://x/}\n    {three four|http://x/}\n    five',
  );
  expect(await shown('<blockquote>http://x/abcdef', 12)).toBe(
    '> {http://x/a|http://x/abcdef}\n> {bcdef|http://x/abcdef}',
  );
});

test('a very long line loses nothing where it is cut', async () => {
  const text = `a${'😀'.repeat(20_000)}`;
  const layout = new Layout(textParagraphs(text), 80, true);
  await layout.finished;
  expect(rowsOf(layout).join('')).toBe(text);
});

test('mailto fills in the recipients, subject and text, and nothing else', () => {
  const url =
    'mailto:a+b@x.org?From=c@x.org&attach=/etc/passwd&CC=d@x.org&subject=%C3%A9%0D%0ABcc:%20e&body=f%0D%0A%1Bg&to=h@x.org';
  expect(parseMailto(url)).toEqual({
    to: 'a+b@x.org, h@x.org',
    cc: 'd@x.org',
    bcc: '',
    subject: 'é Bcc: e',
    inReplyTo: '',
    body: 'f\n^[g',
  });
});
