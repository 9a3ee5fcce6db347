import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutLine, toggleMark, uncut } from '../../src/editor/cut.js';
import { backspace, deleteForward, insertText, newLine, typeText } from '../../src/editor/editing.js';
import { justify } from '../../src/editor/justify.js';
import * as move from '../../src/editor/movement.js';
import { findNext } from '../../src/editor/search.js';
import { createEditor, cursorOffset, editorText, markedRange } from '../../src/editor/state.js';

const { left, right, up, down, nextWord, previousWord } = move;

// In these strings | is the cursor.
const open = (marked, options = { wrapColumn: 20 }) =>
  createEditor(marked.replace('|', ''), { offset: marked.indexOf('|'), ...options });
const show = (state) =>
  `${editorText(state).slice(0, cursorOffset(state))}|${editorText(state).slice(cursorOffset(state))}`;
const apply = (state, edits) => edits.reduce((current, edit) => edit(current), state);
const keys = (text) => Array.from(text, (character) => typeText(character));

function expectEdit(_, before, edits, after) {
  expect(show(apply(open(before), edits))).toBe(after);
}

// prettier-ignore
test.each([
  ['right by grapheme', '|👨‍👩‍👧e\u0301x', [right, right], '👨‍👩‍👧e\u0301|x'],
  ['left by grapheme', '🇫🇮🇸🇪|', [left], '🇫🇮|🇸🇪'],
  ['right over a line end', 'a|\nb', [right, right, right], 'a\nb|'],
  ['left over a line end', 'a\n|b', [left, left, left], '|a\nb'],
  ['the goal column outlasts a short line', 'abcd|e\nx\n日本語', [down, down], 'abcde\nx\n日本|語'],
  ['another move sets a new goal', 'abcde\nxy\nabcd|e', [up, left, up], 'a|bcde\nxy\nabcde'],
  ['a tab counts to its stop', '\t|a\n0123456789', [down], '\ta\n01234567|89'],
  ['a page stops at the last line', 'a|b\ncd\nef', [move.moveLines(20)], 'ab\ncd\ne|f'],
  ['line ends', 'a\nb|c\nd', [move.lineEnd, ...keys('>'), move.lineStart], 'a\n|bc>\nd'],
  ['next word', "|foo-bar, it's\n\n  baz", [nextWord, nextWord], "foo-bar, it's\n\n  |baz"],
  ['next word at the end', 'a |bc', [nextWord], 'a bc|'],
  ['previous word', 'one two\nth|ree', [previousWord, previousWord], 'one |two\nthree'],
  ['a cursor inside a grapheme moves to its start', 'ae|\u0301', [], 'a|e\u0301'],
])('%s', expectEdit);

// prettier-ignore
test.each([
  ['a full line stays', '|', keys('aaaa bbbb cccc ddddd '), 'aaaa bbbb cccc ddddd |'],
  ['a wrapped line keeps its space', '|', keys('aaaa bbbb cccc dddddd'), 'aaaa bbbb cccc \ndddddd|'],
  ['width is in cells', '|', keys('日本語日本語 日本語日'), '日本語日本語 \n日本語日|'],
  ['a long word stays whole', '|', keys('https://example.com/a/b c'), 'https://example.com/a/b \nc|'],
  ['a quote keeps its prefix', '> > aaaa bbbb cccc|', keys(' dd'), '> > aaaa bbbb cccc \n> > dd|'],
  ['words flow down a paragraph', '|aaaa bbbb cccc dddd \neeee ffff gggg hhhh \ni\nj', keys('xx '), 'xx |aaaa bbbb cccc \ndddd eeee ffff gggg \nhhhh i\nj'],
  ['words do not flow over a hard break', '|aaaa bbbb cccc dddd\neeee', keys('xx '), 'xx |aaaa bbbb cccc \ndddd\neeee'],
  ['words do not flow into a quote', '|aaaa bbbb cccc dddd \n> e', keys('xx '), 'xx |aaaa bbbb cccc \ndddd \n> e'],
  ['wrapping makes no quote', 'aaaa bbbb cccc ddddd |', keys('> 3'), 'aaaa bbbb cccc ddddd > \n3|'],
  ['wrapping makes no signature', '-- |', keys('x'.repeat(20)), `-- ${'x'.repeat(20)}|`],
  ['Return makes a hard break', 'one |two', [newLine], 'one\n|two'],
  ['Return keeps a signature separator', '|', [typeText('-- \nAnn')], '-- \nAnn|'],
  ['a paste is verbatim', 'a|z', [insertText('b \ncccc dddd eeee ffff gggg')], 'ab \ncccc dddd eeee ffff gggg|z'],
  ['backspace', 'a👍🏽\n|b', [backspace, backspace], 'a|b'],
  ['delete', 'a|e\u0301\nb', [deleteForward, deleteForward], 'a|b'],
  ['nothing to delete', '|', [backspace, deleteForward], '|'],
])('%s', expectEdit);

// prettier-ignore
test.each([
  ['cuts in a row accumulate', 'a|a\nb\nc\n', [cutLine, cutLine, down, uncut], 'c\naa\nb\n|'],
  ['a move starts a new cut', '|a\nb\nc\n', [cutLine, down, cutLine, uncut, uncut], 'b\nc\nc\n|'],
  ['the last line is cut as a line', 'a\nb|', [cutLine, cutLine, move.textStart, uncut], 'b\n|a\n'],
  ['a marked region', 'ab|c\ndef', [toggleMark, down, cutLine, move.textEnd, uncut], 'abfc\nde|'],
  ['a region marked backwards', 'abc|d', [toggleMark, left, left, cutLine, move.lineStart, uncut], 'bc|ad'],
  ['an empty region keeps the last cut', '|a\nb', [cutLine, toggleMark, cutLine, uncut], 'a\n|b'],
])('%s', expectEdit);

// prettier-ignore
test.each([
  ['fills with soft breaks', 'One.  Two  x\nen|d.\nthree four \n\nnext', [justify], 'One.  Two x end. \nthree four\n|\nnext'],
  ['goes on to the next paragraph', '|a\nb\n\nc\nd', [justify, justify], 'a b\n\nc d|'],
  ['keeps to one quote depth', 'a\n> > b|\n>> cccc dddd eeee ffff\n> g', [justify], 'a\n> > b cccc dddd eeee \n> > ffff\n|> g'],
  ['stops at an empty quoted line', '> a|\n> b\n>\n> c', [justify], '> a b\n|>\n> c'],
  ['stops at indentation', '  a|\nb\n  c', [justify], '  a b\n|  c'],
  ['leaves the signature separator', 'a|\nb\n-- \nAnn', [justify, justify], 'a b\n-- \n|Ann'],
  ['is undone by uncut', 'a|\nb\n', [justify, uncut], 'a|\nb\n'],
  ['has nothing to do on blank lines', 'a\n|\n', [justify], 'a\n|\n'],
])('%s', expectEdit);

test('a prompt never wraps or gains a line', () => {
  const text = 'word '.repeat(30);
  expect(show(apply(open('|', {}), [...keys(text), justify, cutLine, uncut]))).toBe(`${text}|`);
});

test('the marked range is in reading order until the mark is unset', () => {
  const state = apply(open('ab\nc|d'), [toggleMark, up]);
  expect(markedRange(state)).toEqual({ from: { line: 0, offset: 1 }, to: { line: 1, offset: 1 } });
  expect(markedRange(toggleMark(state))).toBeNull();
  expect(markedRange(backspace(state))).toBeNull();
});

test('a very long paste fits', () => {
  expect(insertText('line\n'.repeat(300_000))(open('a|b')).cursor).toEqual({ line: 300_000, offset: 0 });
});

test.each([
  ['|Été été', 'ÉTÉ', 'Été |été', false],
  ['a (b) |c', '(b', 'a |(b) c', true],
  ['|only', 'only', '|only', true],
  ['|a soft \nbreak', 'soft break', 'a |soft \nbreak', false],
])('searching %j for %j', (before, text, after, wrapped) => {
  const found = findNext(open(before), text);
  expect([show(found.state), found.wrapped]).toEqual([after, wrapped]);
});

test('a search may find nothing', () => expect(findNext(open('|abc'), 'a.c')).toBeNull());

test('wrapping only adds line breaks, wherever one types', () => {
  const typing = fc.constantFrom('a', 'bcd', ' ', '日', '😀');
  const moving = fc.constantFrom(left, right, up, down, nextWord, previousWord, move.lineEnd, justify);
  const unbroken = (marked) => marked.replaceAll('\n', '');
  fc.assert(
    fc.property(fc.array(fc.oneof(typing, typing, moving), { maxLength: 80, size: 'max' }), (steps) => {
      steps.reduce(
        (state, step) => {
          if (typeof step !== 'string') return step(state);
          const typed = typeText(step)(state);
          expect(unbroken(show(typed))).toBe(unbroken(show(state).replace('|', `${step}|`)));
          return typed;
        },
        open('|', { wrapColumn: 10 }),
      );
    }),
  );
});
