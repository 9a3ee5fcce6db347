/** One link. Its words may run over several lines, which then share this object. */
export interface Link {
  readonly url: string;
}

/** Where a link's words are in a line of text. */
export interface LinkRange<Target = Link> {
  readonly start: number;
  readonly end: number;
  readonly link: Target;
}

/** Other schemes can read local files or start programs. */
const SAFE_SCHEMES: ReadonlySet<string> = new Set(['http:', 'https:', 'ftp:', 'mailto:']);

const BARE_URL =
  /(?<![\w@./-])(?:(?:https?|ftp):\/\/|mailto:|www\.(?=[\w-]+\.\w))[^\s<>"`^\u2018-\u201f\u3000-\u303f\uff00-\uff65]+/giu;
const BRACKETS: Readonly<Record<string, string>> = { ')': '(', ']': '[', '}': '{' };

/** The address as a browser would read it, in printable ASCII. Null unless it is safe to follow. */
export function safeUrl(written: string): string | null {
  const whole = /^www\./i.test(written) ? `http://${written}` : written;
  if (!URL.canParse(whole)) return null;
  const { protocol, href } = new URL(whole);
  return SAFE_SCHEMES.has(protocol) ? href.replaceAll(' ', '%20') : null;
}

/** The addresses written out in a line of text. */
export function bareLinks(text: string): LinkRange[] {
  if (!/:|www\./i.test(text)) return [];
  return Array.from(text.matchAll(BARE_URL)).flatMap(({ 0: found, index }) => {
    const written = withoutPunctuation(found);
    const url = safeUrl(written);
    return url === null ? [] : [{ start: index, end: index + written.length, link: { url } }];
  });
}

/** A closing bracket belongs to the address only if the address opened one. */
function withoutPunctuation(found: string): string {
  let end = found.length;
  const isUnopened = (closer: string): boolean => {
    const opener = BRACKETS[closer];
    if (opener === undefined) return false;
    const [opened, closed] = [found.lastIndexOf(opener, end - 1), found.lastIndexOf(closer, end - 2)];
    return opened === -1 || closed > opened;
  };
  while (/[.,;:!?'*]/.test(found.charAt(end - 1)) || isUnopened(found.charAt(end - 1))) end--;
  return found.slice(0, end);
}

export function shiftLinks<Target>(
  links: readonly LinkRange<Target>[],
  distance: number,
): LinkRange<Target>[] {
  return links.map(({ start, end, link }) => ({ start: start + distance, end: end + distance, link }));
}

/** The ranges for the text as `transform` rewrites it. That is given each piece in turn, from the left. */
export function transformLinks<Target>(
  text: string,
  links: readonly LinkRange<Target>[],
  transform: (piece: string) => string,
): LinkRange<Target>[] {
  let read = 0;
  let written = 0;
  const advance = (to: number): number => {
    written += transform(text.slice(read, to)).length;
    read = to;
    return written;
  };
  return links.map(({ start, end, link }) => ({ start: advance(start), end: advance(end), link }));
}
