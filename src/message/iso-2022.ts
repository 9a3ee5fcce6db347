// The 7-bit East Asian charsets, which iconv-lite lacks. Each is an EUC charset with the top bit
// replaced by shift sequences, so putting the bit back gives something that it does know.

type Decode = (bytes: Buffer, charset: string) => string;

interface CharacterSet {
  readonly charset: string;
  /** What EUC puts before each character of this set, and how many bytes follow it. */
  readonly lead?: { readonly byte: string; readonly character: RegExp };
}

const JAPANESE: CharacterSet = { charset: 'eucjp' };
const CHINESE: CharacterSet = { charset: 'gb18030' };
const KOREAN: CharacterSet = { charset: 'cp949' };

/** By the bytes that follow ESC. Any other designation is ASCII or as good as. */
const DESIGNATIONS: ReadonlyMap<string, CharacterSet> = new Map([
  ['$@', JAPANESE],
  ['$B', JAPANESE],
  ['$(O', JAPANESE],
  ['$(Q', JAPANESE],
  ['$(D', { charset: 'eucjp', lead: { byte: '\x8f', character: /[\xa1-\xfe]{2}/g } }],
  ['(I', { charset: 'eucjp', lead: { byte: '\x8e', character: /[\xa1-\xfe]/g } }],
  ['$A', CHINESE],
  ['$)A', CHINESE],
  ['$(C', KOREAN],
  ['$)C', KOREAN],
]);

const SHIFT_OUT = '\x0e';
const SHIFT_IN = '\x0f';

function decodeRun(run: string, { charset, lead }: CharacterSet, decode: Decode): string {
  let raised = run.replace(/[!-~]/g, (character) => String.fromCharCode(character.charCodeAt(0) | 0x80));
  if (lead) raised = raised.replace(lead.character, `${lead.byte}$&`);
  return decode(Buffer.from(raised, 'latin1'), charset);
}

/** Whether text that was labelled otherwise, or not at all, announces one of these charsets. */
export function hasIso2022Escape(bytes: Buffer): boolean {
  return bytes.includes(0x1b) && /\x1b\$(?:[@B]|\)[AC])/.test(bytes.toString('latin1'));
}

/** ISO-2022-JP, -KR and -CN (RFC 1468, 1557, 1922). */
export function decodeIso2022(bytes: Buffer, decode: Decode): string {
  let current: CharacterSet | undefined;
  // Korean header words shift out without ever naming the set.
  let shiftedOut = KOREAN;
  const pieces = bytes.toString('latin1').split(/(\x1b(?:\$[()]?|\()[@-Z]|[\x0e\x0f])/);
  return pieces
    .map((piece, index) => {
      if (index % 2 === 0) {
        return current ? decodeRun(piece, current, decode) : decode(Buffer.from(piece, 'latin1'), 'shiftjis');
      }
      if (piece === SHIFT_OUT) current = shiftedOut;
      else if (piece === SHIFT_IN) current = undefined;
      else if (piece.includes(')')) shiftedOut = DESIGNATIONS.get(piece.slice(1)) ?? shiftedOut;
      else current = DESIGNATIONS.get(piece.slice(1));
      return '';
    })
    .join('');
}

/** HZ (RFC 1843). */
export function decodeHz(bytes: Buffer, decode: Decode): string {
  return bytes
    .toString('latin1')
    .replace(/~~|~\r?\n|~\{((?:[!-}][!-~])*)(?:~\})?/g, (match, run?: string) => {
      if (run !== undefined) return decodeRun(run, CHINESE, decode);
      return match === '~~' ? '~' : '';
    });
}
