// RFC 2047, as it is really written: words inside other text, with spaces or question marks in them,
// cut in the middle of a character, or never closed.
import { canonicalCharset } from './charset-labels.js';
import { decodeText } from './charset.js';
import { decodeTransfer, unescapeHex } from './transfer-encoding.js';

const WORD_START = /=\?([^\s?=]{0,60})\?([bq])\?/gi;

interface Word {
  readonly charset: string;
  readonly isBase64: boolean;
  readonly payload: string;
}

export function decodeWords(text: string): string {
  if (!text.includes('=?')) return text;
  const pieces = text.split(WORD_START);
  let output = pieces[0] ?? '';
  let run: Word[] = [];
  for (let index = 1; index < pieces.length; index += 3) {
    const [label = '', encoding = '', rest = ''] = pieces.slice(index, index + 3);
    const [payload, following] = splitAtWordEnd(rest);
    const word = { charset: canonicalCharset(label), isBase64: /b/i.test(encoding), payload };
    // A UTF-7 or UTF-16 word starts afresh; in other charsets a character may span two words.
    if (run[0]?.charset !== word.charset || /^utf(?:7|16)$/.test(word.charset)) {
      output += decodeRun(run);
      run = [];
    }
    run.push(word);
    if (index + 3 >= pieces.length || following.trim() !== '') {
      output += decodeRun(run) + following;
      run = [];
    }
  }
  return output;
}

/** The charset of the first encoded word in the text. */
export function firstWordCharset(text: string): string | null {
  return text.split(WORD_START, 2)[1] ?? null;
}

function splitAtWordEnd(rest: string): [payload: string, following: string] {
  // In `Why?=20not?=` the first `?=` is a question mark and an escape.
  const surelyEnd = rest.search(/\?=(?![0-9A-F]{2})/);
  const end = surelyEnd === -1 ? rest.lastIndexOf('?=') : surelyEnd;
  if (end !== -1) return [rest.slice(0, end), rest.slice(end + 2)];
  const space = rest.search(/\s|$/);
  return [rest.slice(0, space).replace(/\?$/, ''), rest.slice(space)];
}

function decodeRun(words: readonly Word[]): string {
  const charset = words[0]?.charset;
  if (charset === undefined) return '';
  let output = '';
  let bytes: Buffer[] = [];
  let payload = '';
  for (const [index, word] of words.entries()) {
    payload += word.payload;
    const continues = words[index + 1]?.isBase64 === word.isBase64;
    if (continues && (!word.isBase64 || isCutShort(word.payload, payload.length))) continue;
    if (word.isBase64) {
      bytes.push(decodeTransfer(Buffer.from(payload), 'base64'));
    } else {
      // Raw 8-bit characters in a word were decoded with the rest of the header.
      for (const [position, piece] of payload.split(/([^\0-\x7f]+)/).entries()) {
        if (position % 2 === 0) {
          bytes.push(unescapeHex(piece.replaceAll('_', ' '), '='));
        } else {
          output += decodeText(Buffer.concat(bytes), charset) + piece;
          bytes = [];
        }
      }
    }
    payload = '';
  }
  return output + decodeText(Buffer.concat(bytes), charset);
}

/** Base64 that merely lacks its padding ends in a digit whose spare bits are zero. */
function isCutShort(payload: string, digitsSoFar: number): boolean {
  const last = payload.at(-1) ?? '=';
  const wholeEndings = ['', '=', '=AQgw', '=AEIMQUYcgkosw048'][digitsSoFar % 4];
  return wholeEndings !== undefined && wholeEndings !== '' && !wholeEndings.includes(last);
}
