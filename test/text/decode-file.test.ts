import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { decodeTextFile, narrowBytes } from '../../src/text/decode-file.js';

const TEXT = 'name=Zoë “Z” Müller\nprice=5 €\n';

describe('decodeTextFile', () => {
  it.each([
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16le', false],
    ['utf-16be', true],
    ['utf-16be', false],
    ['utf-32le', true],
    ['utf-32be', true],
    ['windows-1252', false],
  ] as const)('reads %s (byte-order mark: %s) with any line end', (encoding, addBOM) => {
    for (const lineEnd of ['\n', '\r\n', '\r']) {
      expect(decodeTextFile(iconv.encode(TEXT.replaceAll('\n', lineEnd), encoding, { addBOM }))).toBe(TEXT);
    }
  });

  it('reads a file that mixes a code page with UTF-8', () => {
    expect(decodeTextFile(Buffer.concat([Buffer.from('Zoë ', 'latin1'), Buffer.from('李 Zoë\n')]))).toBe(
      'Zoë 李 Zoë\n',
    );
  });

  it('does not take a stray zero byte, or no bytes, for UTF-16', () => {
    expect(decodeTextFile(Buffer.from('name=value\0\n'))).toBe('name=value\0\n');
    expect(decodeTextFile(Buffer.alloc(0))).toBe('');
  });
});

it('narrowBytes leaves a code page and its line ends alone', () => {
  const bytes = Buffer.from('Zoë\r\n', 'latin1');
  expect(narrowBytes(bytes)).toEqual(bytes);
});
