import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeyDecoder } from '../../src/terminal/key-decoder.js';

const PAUSE = null;

function decode(...reads) {
  const decoder = new KeyDecoder();
  return reads.flatMap((read) => (read === PAUSE ? decoder.timeOut() : decoder.push(Buffer.from(read))));
}
const names = (...reads) =>
  decode(...reads)
    .map((key) => key.name)
    .join(' ');
const byteByByte = (text) => Array.from(Buffer.from(text), (byte) => [byte]);

test.each([
  ['aZ é日😀', 'a Z Space é 日 😀'],
  ['\r\n\t\x7f\b', 'Return ^J Tab Backspace Backspace'],
  ['\0\x01\x1a\x1c\x1d\x1e\x1f', '^@ ^A ^Z ^\\ ^] ^^ ^_'],
  ['\x1b[A\x1b[B\x1b[C\x1b[D\x1b[H\x1b[F\x1b[Z', 'Up Down Right Left Home End Shift-Tab'],
  ['\x1bOA\x1bOH\x1bOP\x1bOS\x1bOM', 'Up Home F1 F4 Return'],
  ['\x1b[1~\x1b[3~\x1b[4~\x1b[5~\x1b[6~\x1b[15~\x1b[24~', 'Home Delete End PageUp PageDown F5 F12'],
  ['\x1b[1;5D\x1b[1;2P\x1b[3;5~\x1bO5C\x1b[1;3A', 'Ctrl-Left Shift-F1 Ctrl-Delete Ctrl-Right Alt-Up'],
  ['\x1b[7~\x1b[11~\x1bOd\x1b[8^\x1b[3$\x1b[a', 'Home F1 Ctrl-Left Ctrl-End Shift-Delete Shift-Up'],
  ['\x1b[[A\x1b[[E', 'F1 F5'],
  ['\x1bd', 'Alt-d'],
  ['\x1b\x1bxx\x1b\x1b^', '^X x ^^'],
  ['\x1b\x1b[Ax', 'Up x'],
  ['\x1b[99~\x1b[?1;2c\x1b[<0;3;4m\x1b[M#dq\x1b[12;40R\x1b[I\x1b[201~\u009bx', 'x'],
  ['\x1b]11;rgb:d/d/d\x07\x1bP>|xterm\x1b\\x', 'x'],
  ['\x1b[<0;3;4M\x1b[M dq\x1b[<65;1;1M\x1b[<2;1;1M', 'Click Click WheelDown'],
  ['\x1b[1;\x03\x1b[\x1b[A', '^C Up'],
])('%j is %s, in one read or many', (input, expected) => {
  expect(names(input)).toBe(expected);
  expect(names(...byteByByte(input))).toBe(expected);
});

test('only typed characters carry text', () => {
  expect(decode('a \t\x1bb').map((key) => key.text)).toEqual(['a', ' ', undefined, undefined]);
});

test('a pause settles what is unfinished', () => {
  expect(names('\x1b')).toBe('');
  expect(names('\x1b', PAUSE, 'q')).toBe('Escape q');
  expect(names('\x1b[1;', PAUSE, 'q')).toBe('q');
  expect(names('\x1bO', PAUSE, 'q')).toBe('Alt-O q');
});

test('Escape Escape makes a control key at any speed', () => {
  expect(names('\x1b', PAUSE, '\x1b', PAUSE, 'x', 'x')).toBe('Escape ^X x');
  expect(names('\x1b', PAUSE, '\x1bx')).toBe('Escape ^X');
  expect(names('\x1b\x1bO', PAUSE)).toBe('^O');
});

test('a paste is one key, whatever is in it', () => {
  const input = '\x1b[200~dx\r\né\r\x18\x1b[A\x1b[201~q';
  const keys = [
    { name: 'Paste', text: 'dx\né\n\x18\x1b[A' },
    { name: 'q', text: 'q' },
  ];
  expect(decode(input)).toEqual(keys);
  expect(decode(...byteByByte(input))).toEqual(keys);
});

test('a paste that never closes is delivered after a pause', () => {
  expect(decode('\x1b[200~some text', PAUSE)).toEqual([{ name: 'Paste', text: 'some text' }]);
});

test('no input leaves the keyboard stuck', () => {
  const noise = fc.string({ unit: fc.constantFrom('\x1b', '\x1b[200~', ...Array.from('[]OPM1;~$a\x07')) });
  fc.assert(fc.property(noise, (input) => decode(input, PAUSE, '\r').at(-1).name === 'Return'));
});
