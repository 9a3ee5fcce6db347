import { isAscii, isUtf8 } from 'node:buffer';
import type Iconv from 'iconv-lite';
import { lazyLibrary } from '../system/lazy.js';
import { canonicalCharset } from './charset-labels.js';
import { decodeHz, decodeIso2022, hasIso2022Escape } from './iso-2022.js';

const iconv = lazyLibrary<typeof Iconv>('iconv-lite');

/** Bytes 0x80 to 0x9f. The five that Windows leaves unassigned would be controls, so they become `?`. */
const WINDOWS_1252 = '€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ';

const UTF8_SEQUENCE_OR_STRAY =
  /([\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})|[\x80-\xff]/g;

/** What 8-bit text under each East Asian label turns out to be, likeliest first. */
const EAST_ASIAN: ReadonlyMap<string, readonly string[]> = new Map([
  ['gb18030', ['gb18030']],
  ['big5', ['big5', 'gb18030']],
  ['cp949', ['cp949']],
  ['shiftjis', ['shiftjis', 'eucjp']],
  ['eucjp', ['eucjp', 'shiftjis']],
  ['iso2022jp', ['eucjp', 'shiftjis']],
  ['iso2022kr', ['cp949']],
  ['iso2022cn', ['gb18030']],
  ['hz', ['gb18030']],
]);

/** When more than this share of the non-ASCII characters fail, the label is wrong rather than the text damaged. */
const WRONG_LABEL_SHARE = 0.3;

/** Decodes text as its sender meant it, whether the label is right, wrong, unknown or missing. Never throws. */
export function decodeText(bytes: Buffer, label: string | null): string {
  const charset = canonicalCharset(label);
  const wide = wideCharset(bytes, charset);
  if (wide !== null) return decodeAs(bytes, wide);
  if (isAscii(bytes)) return decodeSevenBit(bytes, charset);
  if (isUtf8(bytes) && !resemblesUtf8ByChance(bytes, charset)) {
    return bytes.toString('utf8').replace(/^\ufeff/, '');
  }
  if (charset.startsWith('iso2022') && hasIso2022Escape(bytes)) return decodeIso2022(bytes, decodeAs);
  if (charset === 'windows1252') return fromWindows1252(bytes.toString('latin1'));
  return decodeAsLabelled(bytes, charset) ?? decodeUnlabelled(bytes, charset === 'utf8');
}

/** As `decodeText` for raw bytes in a header, where `hint` is only the charset of the text around them. */
export function decodeHeaderBytes(bytes: Buffer, hint: () => string | null): string {
  if (isAscii(bytes)) return decodeSevenBit(bytes, '');
  const label = hint();
  return decodeText(bytes, canonicalCharset(label).startsWith('utf') ? null : label);
}

function decodeAs(bytes: Buffer, charset: string): string {
  return iconv().decode(bytes, charset);
}

function wideCharset(bytes: Buffer, charset: string): string | null {
  const mark = bytes.length < 2 ? 0 : bytes.readUInt16BE(0);
  if (/^utf32(?:[bl]e)?$/.test(charset) && bytes.includes(0)) return charset;
  if (mark === 0xfffe || mark === 0xfeff) return 'utf16';
  if (charset === 'utf16be' || charset === 'utf16le') return charset;
  if (charset !== 'utf16') return null;
  // A converted document often keeps its old label: real UTF-16 has a zero byte in each space and line end.
  if (bytes.includes(0)) return charset;
  return isUtf8(bytes) ? null : 'utf16be';
}

function decodeSevenBit(bytes: Buffer, charset: string): string {
  if (charset === 'utf7') return decodeAs(bytes, charset);
  if (charset === 'hz') return decodeHz(bytes, decodeAs);
  if (charset.startsWith('iso2022') || hasIso2022Escape(bytes)) return decodeIso2022(bytes, decodeAs);
  return bytes.toString('latin1');
}

/** Many double-byte characters are also two-byte UTF-8, but real UTF-8 in these languages takes three. */
function resemblesUtf8ByChance(bytes: Buffer, charset: string): boolean {
  if (!EAST_ASIAN.has(charset) || bytes.some((byte) => byte >= 0xe0)) return false;
  const amongLatinLetters = /[a-z][^\0-\x7f][a-z\s]/.test(bytes.toString('utf8'));
  return !amongLatinLetters && !decodeAsLabelled(bytes, charset)?.includes('\ufffd');
}

function decodeAsLabelled(bytes: Buffer, charset: string): string | null {
  if (charset === '' || charset.startsWith('utf')) return null;
  let best: string | null = null;
  let leastDamage = WRONG_LABEL_SHARE;
  for (const candidate of EAST_ASIAN.get(charset) ?? [charset]) {
    if (!iconv().encodingExists(candidate)) continue;
    const text = decodeAs(bytes, candidate);
    if (!text.includes('\ufffd')) return fromWindows1252(text);
    const damage = count(text, /\ufffd/g) / count(text, /[^\0-\x7f]/g);
    if (damage < leastDamage) [best, leastDamage] = [text, damage];
  }
  return best;
}

function count(text: string, character: RegExp): number {
  return text.length - text.replace(character, '').length;
}

/** No mail means the C1 controls: they are always Windows punctuation. */
function fromWindows1252(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}

/** Windows-1252, or UTF-8 with some of that mixed in, as when a list adds its footer. */
function decodeUnlabelled(bytes: Buffer, claimsUtf8: boolean): string {
  const text = bytes.toString('latin1');
  if (!/[\xc2-\xf4][\x80-\xbf]/.test(text)) return fromWindows1252(text);
  let utf8Lead = 0;
  const mixed = text.replace(UTF8_SEQUENCE_OR_STRAY, (stray, sequence?: string) => {
    utf8Lead += sequence === undefined ? -1 : 1;
    return sequence === undefined ? fromWindows1252(stray) : Buffer.from(sequence, 'latin1').toString('utf8');
  });
  return claimsUtf8 || utf8Lead > 0 ? mixed : fromWindows1252(text);
}
