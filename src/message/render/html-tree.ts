// htmlparser2's own parser takes quadratic time on deep nesting, so only its tokenizer is used.
import type * as HtmlParser from 'htmlparser2';
import { lazyLibrary } from '../../system/lazy.js';
import type { Slices } from '../../system/slices.js';

const htmlParser = lazyLibrary<typeof HtmlParser>('htmlparser2');

export interface HtmlElement {
  readonly name: string;
  readonly attributes: Map<string, string>;
  readonly children: (HtmlElement | string)[];
}

/** Newsletters reach about 60. Deeper elements are left empty with their content after them, which bounds recursion. */
const MAX_DEPTH = 200;

/** Tokenized between two chances to pause. */
const PIECE_LENGTH = 8 * 1024;

export function names(list: string): ReadonlySet<string> {
  return new Set(list.split(' '));
}

const EMPTY = names('area base br col embed frame hr img input link meta param source track wbr');
/** They change nothing in plain text, and are the ones most often left open. */
const IGNORED = names('b big body em font head html i nobr small strong tbody tfoot thead tt u');
const UNREAD = names('script style title');
const TABLE_PARTS = names('table tr td th caption');
const TABLE = names('table');
const CELLS = names('td th caption');
const LISTS = names('ul ol dl table');

/** What each start tag closes, and the elements that it does not look beyond. */
const IMPLIED_ENDS: ReadonlyMap<string, readonly [ReadonlySet<string>, ReadonlySet<string>]> = new Map([
  ['a', [names('a'), TABLE_PARTS]],
  ['p', [names('p'), names('table td th blockquote li dd div ul ol')]],
  ['li', [names('li'), LISTS]],
  ['dt', [names('dt dd'), LISTS]],
  ['dd', [names('dt dd'), LISTS]],
  ['option', [names('option'), names('select')]],
  ['td', [CELLS, names('tr table')]],
  ['th', [CELLS, names('tr table')]],
  ['tr', [names('tr'), TABLE]],
]);

class TreeBuilder {
  readonly root: HtmlElement = { name: '', attributes: new Map(), children: [] };
  private readonly open: HtmlElement[] = [];
  private unread: boolean = false;

  addText(text: string): void {
    if (!this.unread) this.add(text);
  }

  start(element: HtmlElement, closesItself: boolean): void {
    const { name } = element;
    this.unread = UNREAD.has(name) && !closesItself;
    if (UNREAD.has(name) || IGNORED.has(name)) return;
    const implied = IMPLIED_ENDS.get(name);
    if (implied) this.close((open) => implied[0].has(open), implied[1]);
    if (name === 'tr') this.close((open) => CELLS.has(open), TABLE);
    this.add(element);
    if (!EMPTY.has(name) && this.open.length < MAX_DEPTH) this.open.push(element);
  }

  end(name: string): void {
    this.unread = false;
    if (IGNORED.has(name)) return;
    const closed = this.close((open) => open === name, TABLE_PARTS.has(name) ? TABLE : TABLE_PARTS);
    if (!closed && (name === 'p' || name === 'br')) this.add({ name, attributes: new Map(), children: [] });
  }

  private add(node: HtmlElement | string): void {
    const { children } = this.open.at(-1) ?? this.root;
    const last = children.at(-1);
    if (typeof node === 'string' && typeof last === 'string') children[children.length - 1] = last + node;
    else children.push(node);
  }

  private close(matches: (name: string) => boolean, limits: ReadonlySet<string>): boolean {
    const index = this.open.findLastIndex(({ name }) => matches(name) || limits.has(name));
    const found = matches(this.open[index]?.name ?? '');
    if (found) this.open.length = index;
    return found;
  }
}

/** A comment or title that is never closed would hide the rest of the message. */
function withoutOpenEnds(html: string): string {
  const lastCommentEnd = html.lastIndexOf('-->');
  const titleCloses = /<\/title/i.test(html);
  return html.replace(/<!--|<title\b/gi, (start, at: number) => {
    if (start === '<!--') return at > lastCommentEnd ? '<!x' : start;
    return titleCloses ? start : '<meta';
  });
}

export async function parseHtml(document: string, slices: Slices): Promise<HtmlElement> {
  const html = withoutOpenEnds(document);
  const builder = new TreeBuilder();
  const nameAt = (start: number, end: number): string => html.slice(start, end).toLowerCase();
  const ignore = (): void => {};
  let element = builder.root;
  let attribute = { name: '', value: '' };
  const tokenizer = new (htmlParser().Tokenizer)(
    { decodeEntities: true },
    {
      ontext: (start, end) => builder.addText(html.slice(start, end)),
      ontextentity: (codePoint) => builder.addText(String.fromCodePoint(codePoint)),
      onopentagname: (start, end) =>
        (element = { name: nameAt(start, end), attributes: new Map(), children: [] }),
      onattribname: (start, end) => (attribute = { name: nameAt(start, end), value: '' }),
      onattribdata: (start, end) => (attribute.value += html.slice(start, end)),
      onattribentity: (codePoint) => (attribute.value += String.fromCodePoint(codePoint)),
      onattribend: () => {
        if (!element.attributes.has(attribute.name)) element.attributes.set(attribute.name, attribute.value);
      },
      onopentagend: () => builder.start(element, false),
      onselfclosingtag: () => builder.start(element, true),
      onclosetag: (start, end) => builder.end(nameAt(start, end)),
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  for (let start = 0; start < html.length; start += PIECE_LENGTH) {
    if (slices.due) await slices.pause();
    tokenizer.write(html.slice(start, start + PIECE_LENGTH));
  }
  tokenizer.end();
  return builder.root;
}
