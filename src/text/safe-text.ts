// Controls, line separators, and the bidi embeddings, overrides and isolates, which can make text read as
// something else. Plain direction marks stay: ordinary Hebrew and Arabic use them.
// Under the `u` flag the surrogate range matches only halves that have no partner.
const UNSAFE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]/gu;
const BREAKS_AND_TABS = /[\t-\r\u2028\u2029]+/g;

/** Replaces whatever a terminal might obey with a visible stand-in, such as `^[`. Keeps `\n` and `\t`. */
export function safeText(text: string): string {
  return text.replace(UNSAFE, standIn);
}

export function oneLine(text: string): string {
  return text.replace(BREAKS_AND_TABS, ' ').trim();
}

function standIn(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x80) return `^${String.fromCharCode(code ^ 0x40)}`;
  return `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
}
