import type { Slices } from '../../system/slices.js';
import { SIGNATURE_MARK, textLine, type BodyLine } from './body-line.js';
import { writeTable, type Cell } from './html-table.js';
import { names, parseHtml, type HtmlElement } from './html-tree.js';
import { LineWriter } from './line-writer.js';

type Node = HtmlElement | string;

const PARAGRAPHS = names('p h1 h2 h3 h4 h5 h6 dl figure');
const BLOCKS = names(
  'address article aside caption center details div dt fieldset figcaption footer form header legend main nav ' +
    'section summary td th tr',
);
const UNSEEN = names('datalist select svg template xml');
const RULE = '-'.repeat(40);

/** Padding that newsletters use to fill a preview line. Joiners inside a word are spelling, and stay. */
const INVISIBLE = /\u034f|[\u00ad\u200b\u2060\ufeff]|(?<!\S)[\u200c\u200d]/g;

/** Nothing that the document refers to is fetched. */
export async function htmlLines(html: string, slices: Slices): Promise<BodyLine[]> {
  const writer = new LineWriter();
  new HtmlRenderer(writer).children(await parseHtml(html, slices));
  return writer.lines.map(({ text, quoteDepth }) => {
    const trimmed = text.trimEnd();
    return textLine(trimmed === SIGNATURE_MARK.trim() ? SIGNATURE_MARK : trimmed, quoteDepth);
  });
}

class HtmlRenderer {
  private preformatted: boolean = false;
  private list: { next: number | null } | null = null;
  private base: string | undefined;
  private lastTarget: string | undefined;
  /** The text so far of the link being written. */
  private label: string | null = null;

  constructor(private writer: LineWriter) {}

  children(element: HtmlElement): void {
    for (const child of element.children) this.node(child);
  }

  private node(node: Node): void {
    if (typeof node === 'string') return this.text(node);
    if (isHidden(node)) return;
    const outer = this.preformatted;
    this.preformatted ||=
      node.name === 'pre' || /white-space\s*:\s*pre/i.test(node.attributes.get('style') ?? '');
    this.element(node);
    this.preformatted = outer;
  }

  private element(element: HtmlElement): void {
    const { writer } = this;
    const content = (): void => this.children(element);
    switch (element.name) {
      case 'br':
        return writer.lineBreak();
      case 'hr':
        return writer.block([{ text: RULE, quoteDepth: 0 }]);
      case 'img':
        return this.image(element);
      case 'base':
        this.base ??= element.attributes.get('href');
        return;
      case 'a':
        return this.link(element);
      case 'blockquote':
        return writer.quoted(content);
      case 'ul':
      case 'ol':
        return this.items(element);
      case 'li':
        return writer.indented(this.nextMarker(), content);
      case 'dd':
        return writer.indented('    ', content);
      case 'table':
        return this.table(element);
      default:
        this.separate(element);
        content();
        this.separate(element);
    }
  }

  private separate({ name, attributes }: HtmlElement): void {
    // Outlook makes each line a paragraph with no margin.
    const isTight = attributes.get('class')?.startsWith('Mso') === true;
    if (name === 'pre' || (PARAGRAPHS.has(name) && !isTight)) this.writer.gap();
    else if (name === 'p' || BLOCKS.has(name)) this.writer.endLine();
  }

  private text(given: string): void {
    const text = given.replace(INVISIBLE, '');
    if (this.label !== null) this.label += text;
    if (!this.preformatted) return this.writer.words(text);
    for (const [index, line] of text.split('\n').entries()) {
      if (index > 0) this.writer.lineBreak();
      if (line !== '') this.writer.verbatim(line);
    }
  }

  private image({ attributes }: HtmlElement): void {
    const description = attributes.get('alt')?.trim();
    if (description) this.text(`[${description}]`);
  }

  private link(element: HtmlElement): void {
    const outer = this.label;
    this.label = '';
    this.children(element);
    const label = this.label.trim();
    this.label = outer;
    const target = linkTarget(element.attributes.get('href') ?? '', this.base);
    if (target === null || bareAddress(label) === bareAddress(target)) return;
    // A link with no words is a picture, often one of several slices that lead to the same place.
    const isPicture = element.children.some((child) => typeof child !== 'string');
    if (label !== '') this.writer.append(` <${target}>`);
    else if (isPicture && target !== this.lastTarget) this.writer.words(` <${target}> `);
    if (label !== '' || isPicture) this.lastTarget = target;
  }

  private items(element: HtmlElement): void {
    const outer = this.list;
    const start = Number.parseInt(element.attributes.get('start') ?? '1', 10);
    this.list = { next: element.name === 'ol' ? (Number.isNaN(start) ? 1 : start) : null };
    if (outer === null) this.writer.gap();
    this.writer.indented(outer === null ? '  ' : '', () => this.children(element));
    if (outer === null) this.writer.gap();
    this.list = outer;
  }

  private nextMarker(): string {
    return this.list === null || this.list.next === null ? '* ' : `${this.list.next++}. `;
  }

  private table(element: HtmlElement): void {
    const rows = rowsOf(element);
    this.writer.endLine();
    // Most tables only wrap one cell, and copying its lines out through each of them would be slow.
    if (rows.flat().length === 1) this.children(element);
    else
      writeTable(
        this.writer,
        rows.map((row) => row.map((cell) => this.cell(cell))),
      );
    this.writer.endLine();
  }

  private cell(nodes: readonly Node[]): Cell {
    const outer = this.writer;
    const writer = (this.writer = new LineWriter());
    for (const node of nodes) this.node(node);
    this.writer = outer;
    return writer.lines;
  }
}

function isHidden({ name, attributes }: HtmlElement): boolean {
  return (
    UNSEEN.has(name) || attributes.has('hidden') || /display\s*:\s*none/i.test(attributes.get('style') ?? '')
  );
}

function rowsOf(table: HtmlElement): Node[][][] {
  return groupAt(table.children, (name) => name === 'tr').map((nodes) => {
    const [row] = nodes;
    const isRow = typeof row === 'object' && row.name === 'tr' && !isHidden(row);
    const cells = groupAt(isRow ? row.children : nodes, (name) => name === 'td' || name === 'th');
    return cells.filter((cell) => cell.some((node) => typeof node !== 'string' || node.trim() !== ''));
  });
}

/** Each wanted element by itself, and each run of whatever has strayed between them. */
function groupAt(nodes: readonly Node[], isWanted: (name: string) => boolean): Node[][] {
  const groups: Node[][] = [[]];
  for (const node of nodes) {
    if (typeof node !== 'string' && isWanted(node.name)) groups.push([node], []);
    else groups.at(-1)?.push(node);
  }
  return groups;
}

/** Null for a link that leads nowhere outside the message. */
function linkTarget(href: string, base: string | undefined): string | null {
  const target = href.replace(/[\t\n\r]/g, '').trim();
  if (/^(?:#|$|javascript:|data:|cid:)/i.test(target)) return null;
  if (/^(?:[a-z][a-z\d+.-]*:|www\.)/i.test(target)) return target;
  return URL.canParse(target, base) ? new URL(target, base).href : null;
}

function bareAddress(text: string): string {
  return text.replace(/^(?:https?:\/\/|mailto:)|\/$/gi, '');
}
