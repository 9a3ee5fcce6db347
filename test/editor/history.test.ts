import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutLine, toggleMark, uncut } from '../../src/editor/cut.js';
import { backspace, deleteForward, insertText, newLine, typeText } from '../../src/editor/editing.js';
import { redo, undo, undoable } from '../../src/editor/history.js';
import { justify, justifyAll } from '../../src/editor/justify.js';
import { down, goToLine, left, paragraphEnd, paragraphStart, right, up } from '../../src/editor/movement.js';
import { findAll, findNext, replaceMatches } from '../../src/editor/search.js';
import { createEditor, cursorOffset, editorText } from '../../src/editor/state.js';
import { editedLine } from '../../src/screens/parts/edited-line.js';

// In these strings | is the cursor.
const open = (marked) =>
  createEditor(marked.replace('|', ''), { offset: marked.indexOf('|'), wrapColumn: 20 });
const show = (state) =>
  `${editorText(state).slice(0, cursorOffset(state))}|${editorText(state).slice(cursorOffset(state))}`;
const apply = (state, edits) => edits.reduce((current, edit) => undoable(edit)(current), state);
const keys = (text) => Array.from(text, (character) => typeText(character));
const fromCursor = (state) => ({ ...state, cutsFromCursor: true });
const find = (text, options) => (state) => findNext(state, text, options).state;
const replaceAll = (text, other) => (state) => replaceMatches(findAll(state, text), other)(state);

// prettier-ignore
test.each([
  ['undo takes back a word', '|', [...keys('one two'), undo], 'one |'],
  ['a move ends the word', '|', [...keys('ab'), left, ...keys('c'), undo], 'a|b'],
  ['a paste is one step', 'a|', [...keys('b'), insertText('c d\ne'), undo], 'ab|'],
  ['a run of deletions is one step', 'abc|', [backspace, backspace, undo], 'abc|'],
  ['a deletion of nothing joins no earlier step', '|', [...keys('ab'), deleteForward, backspace, undo], 'ab|'],
  ['redo', '|', [...keys('a b'), undo, undo, undo, redo, redo, redo], 'a b|'],
  ['a new change ends redo', '|', [...keys('a'), undo, ...keys('b'), redo], 'b|'],
  ['a cut from the cursor', 'a|b\ncd\n', [fromCursor, cutLine, cutLine, down, uncut], 'acd\nb\n|'],
  ['justify all spares the signature', '|a\nb\n\n> c\n> d\n-- \nAnn\nLee', [justifyAll], 'a b\n\n> c d\n-- \nAnn\nLee|'],
  ['justify what is marked', '|a\nb\n\nc\nd\n\ne\nf', [toggleMark, goToLine(4), right, justify], 'a b\n\nc d\n|\ne\nf'],
  ['paragraph starts', 'a\nb\n\nc\nd|', [paragraphStart, paragraphStart], '|a\nb\n\nc\nd'],
  ['paragraph ends', '|a\nb\n\nc\nd\n\ne', [paragraphEnd, paragraphEnd], 'a\nb\n\nc\nd|\n\ne'],
  ['an exact search', '|x ab Ab', [find('Ab', { isExact: true })], 'x ab |Ab'],
  ['a backward search', 'a a |a a', [find('a', { isBackward: true })], 'a |a a a'],
  ['a search at line starts', '|x a\na', [find('a', { atLineStart: true })], 'x a\n|a'],
  ['a search at line ends', '|x a a \nb', [find('a', { atLineEnd: true })], 'x a |a \nb'],
  ['a search over a quoted break', '|> one \n> two', [find('one two')], '> |one \n> two'],
  ['a replacement is taken literally', 'a |a a', [replaceAll('a', '$&a')], '$&a $&a| $&a'],
])('%s', (_, before, edits, after) => expect(show(apply(open(before), edits))).toBe(after));

test('any edits can all be undone, and then all redone', () => {
  const edits = [...keys('ab 日'), insertText('x\ny z'), newLine, backspace, deleteForward, cutLine, uncut];
  const step = fc.constantFrom(...edits, justify, justifyAll, toggleMark, left, up, down, undo, redo);
  const start = open('> one two \n> th|ree\n\nfour');
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
      const edited = apply(start, steps);
      const undone = apply(
        edited,
        edited.history.undo.map(() => undo),
      );
      expect(undone.lines).toEqual(start.lines);
      expect(
        apply(
          undone,
          edited.history.undo.map(() => redo),
        ).lines,
      ).toEqual(edited.lines);
    }),
  );
});

test('a long line slides to its cursor, and a click finds its place in it', () => {
  const line = `${'日本'.repeat(1000)}abcdefghijklmnop`;
  const { text, cursorColumn, offsetAt } = editedLine(line, 2002, 12);
  expect([text, cursorColumn, line[offsetAt(8)]]).toEqual(['$本日本abcd$', 9, 'b']);
});
