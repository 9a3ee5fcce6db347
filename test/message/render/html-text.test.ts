import { expect, test } from 'vitest';
import { bodyText } from '../../../src/message/render/body-line.js';
import { htmlLines } from '../../../src/message/render/html-text.js';
import { Slices } from '../../../src/system/slices.js';

const render = async (html: string) => bodyText(await htmlLines(html, new Slices(undefined))).trimEnd();

test.each([
  [
    '<title>T</title><style>p{}</style><script>x</script><p>a\n <b>b</b>c &amp; &eacute;&#8364;<p>d',
    'a bc & é€\n\nd',
  ],
  ['<div>a</div><div><br></div><div>b<br>c<br><br><br>d</div>', 'a\n\nb\nc\n\nd'],
  [
    '<p class=MsoNormal>a</p><p class=MsoNormal>b</p><p class=MsoNormal>&nbsp;</p><p class=MsoNormal>c',
    'a\nb\n\nc',
  ],
  ['<pre>\n a  b\n  c</pre>d', ' a  b\n  c\n\nd'],
  ['<ul><li>a<br>b<ol start=9><li>c<li>d</ol><li>e</ul>', '  * a\n    b\n    9. c\n    10. d\n  * e'],
  ['<ul><li><ul><li>a</ul></ul>', '    * a'],
  ['x<blockquote><p>a<blockquote>b</blockquote>c</blockquote>d', 'x\n\n> a\n>> b\n>\n> c\n\nd'],
  ['<a href="https://x.org/a">here</a>, <a href="https://x.org/">x.org</a>', 'here <https://x.org/a>, x.org'],
  ['<a href="https://evil.example">https://bank.example</a>', 'https://bank.example <https://evil.example>'],
  ['<a href="#top">a</a> <a href="javascript:x">b</a> <a href="mailto:c@x.org">c@x.org</a>', 'a b c@x.org'],
  ['<base href="https://x.org/a/"><a href=b><img alt=Logo></a><img src=p.gif>', '[Logo] <https://x.org/a/b>'],
  ['<a href="https://x.org"><img></a><a href="https://x.org"><img></a>', '<https://x.org>'],
  [
    '<table><tr><th>Item<th>Note<th>Cost<tr><td>日本茶<td><td>3</table>',
    'Item    Note  Cost\n日本茶        3',
  ],
  ['<table><tr><td>a</td><td>b</td></tr></table>', 'a | b'],
  ['<table><tr><td><p>a<p>b<td><table><td>c</table></table>d', 'a\n\nb\n\nc\nd'],
  ['<table>stray<form><tr><td>a<td>b</form></table>', 'stray\na\nb'],
  ['<td>a</td><td>b</td>', 'a\nb'],
  ['<div style="display: none">preview</div>a&zwnj;b &zwnj;&#847;', 'a\u200cb'],
  ['<title>a <!-- never closed> b', 'a b'],
])('%s', async (html, text) => {
  expect(await render(html)).toBe(text);
});

test.each(['<div>', '<table><tr><td>', '<blockquote>', '<ul><li>', '<font>'])(
  '%s nested 20,000 deep',
  async (tags) => {
    expect(await render(`${tags.repeat(20_000)}deep<script>x</script>`)).toMatch(/deep$/);
  },
);

test('text and entities survive wherever the document is cut for tokenizing', async () => {
  expect(await render('<i>ab&eacute;</i>'.repeat(70_000))).toBe('abé'.repeat(70_000));
});
