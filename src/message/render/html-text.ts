import type { Slices } from '../../system/slices.js';
import { mapLines, SIGNATURE_MARK, textLine, type BodyLine } from './body-line.js';
import { writeTable, type Cell } from './html-table.js';
import { names, parseHtml, type HtmlElement } from './html-tree.js';
import { LineWriter } from './line-writer.js';
import { safeUrl } from './links.js';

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

/** Written between two chances to pause. */
const PIECE_LENGTH = 32 * 1024;

/**
 * Nothing that the document refers to is fetched. A link's target is written after its words, or with
 * `linksAsData` put in the line's `links`.
 */
export async function htmlLines(
  html: string,
  slices: Slices,
  linksAsData: boolean = false,
): Promise<BodyLine[]> {
  const writer = new LineWriter();
  await new HtmlRenderer(writer, slices, linksAsData).nodes((await parseHtml(html, slices)).children);
  return mapLines(writer.lines, slices, ({ text, quoteDepth, links }) => {
    const trimmed = text.trimEnd();
    const line = textLine(trimmed === SIGNATURE_MARK.trim() ? SIGNATURE_MARK : trimmed, quoteDepth);
    return links ? { ...line, links } : line;
  });
}

class HtmlRenderer {
  private preformatted: boolean = false;
  private list: { next: number | null } | null = null;
  private base: string | undefined;
  private lastTarget: string | undefined;
  /** The text so far of the link being written. */
  private label: string | null = null;

  constructor(
    private writer: LineWriter,
    private readonly slices: Slices,
    private readonly linksAsData: boolean,
  ) {}

  async nodes(nodes: readonly Node[]): Promise<void> {
    for (const node of nodes) {
      if (this.slices.due) await this.slices.pause();
      if (typeof node === 'string') await this.text(node);
      else if (!isHidden(node)) await this.styled(node);
    }
  }

  private async styled(node: HtmlElement): Promise<void> {
    const outer = this.preformatted;
    this.preformatted ||=
      node.name === 'pre' || /white-space\s*:\s*pre/i.test(node.attributes.get('style') ?? '');
    await this.element(node);
    this.preformatted = outer;
  }

  private async element(element: HtmlElement): Promise<void> {
    const { writer } = this;
    const content = (): Promise<void> => this.nodes(element.children);
    switch (element.name) {
      case 'br':
        return writer.lineBreak();
      case 'hr':
        return writer.wholeLine({ text: RULE, quoteDepth: 0 });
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
        await content();
        this.separate(element);
    }
  }

  private separate({ name, attributes }: HtmlElement): void {
    // Outlook makes each line a paragraph with no margin.
    const isTight = attributes.get('class')?.startsWith('Mso') === true;
    if (name === 'pre' || (PARAGRAPHS.has(name) && !isTight)) this.writer.gap();
    else if (name === 'p' || BLOCKS.has(name)) this.writer.endLine();
  }

  private async text(given: string): Promise<void> {
    const text = given.replace(INVISIBLE, '');
    if (this.label !== null) this.label += text;
    for (let start = 0; start < text.length; start += PIECE_LENGTH) {
      if (start > 0 && this.slices.due) await this.slices.pause();
      const piece = text.slice(start, start + PIECE_LENGTH);
      if (this.preformatted) this.keptLines(piece);
      else this.writer.words(piece);
    }
  }

  private keptLines(text: string): void {
    for (const [index, line] of text.split('\n').entries()) {
      if (index > 0) this.writer.lineBreak();
      if (line !== '') this.writer.verbatim(line);
    }
  }

  private async image({ attributes }: HtmlElement): Promise<void> {
    const description = attributes.get('alt')?.trim();
    if (description) await this.text(`[${description}]`);
  }

  private async link(element: HtmlElement): Promise<void> {
    const { writer, label: outerLabel } = this;
    const outerLink = writer.link;
    const target = linkTarget(element.attributes.get('href') ?? '', this.base);
    const url = this.linksAsData && target !== null ? safeUrl(target) : null;
    writer.link = url === null ? null : { url };
    this.label = '';
    await this.nodes(element.children);
    this.finishLink(element, this.label.trim(), target);
    this.label = outerLabel;
    writer.link = outerLink;
  }

  private finishLink(element: HtmlElement, label: string, target: string | null): void {
    const { writer } = this;
    if (target === null || bareAddress(label) === bareAddress(target)) return;
    // A link with no words is a picture, often one of several slices that lead to the same place.
    const isPicture = element.children.some((child) => typeof child !== 'string');
    if (label !== '' && writer.link === null) writer.append(` <${target}>`);
    if (label === '' && isPicture && target !== this.lastTarget)
      writer.words(writer.link === null ? ` <${target}> ` : ' [Link] ');
    if (label !== '' || isPicture) this.lastTarget = target;
  }

  private async items(element: HtmlElement): Promise<void> {
    const outer = this.list;
    const start = Number.parseInt(element.attributes.get('start') ?? '1', 10);
    this.list = { next: element.name === 'ol' ? (Number.isNaN(start) ? 1 : start) : null };
    if (outer === null) this.writer.gap();
    await this.writer.indented(outer === null ? '  ' : '', () => this.nodes(element.children));
    if (outer === null) this.writer.gap();
    this.list = outer;
  }

  private nextMarker(): string {
    return this.list === null || this.list.next === null ? '* ' : `${this.list.next++}. `;
  }

  private async table(element: HtmlElement): Promise<void> {
    const rows: Node[][][] = [];
    for (const row of groupAt(element.children, (name) => name === 'tr')) {
      if (this.slices.due) await this.slices.pause();
      rows.push(cellsOf(row));
    }
    this.writer.endLine();
    // Most tables only wrap one cell, and copying its lines out through each of them would be slow.
    if (rows.flat().length === 1) await this.nodes(element.children);
    else await writeTable(this.writer, await this.written(rows), this.slices);
    this.writer.endLine();
  }

  private async written(rows: readonly Node[][][]): Promise<Cell[][]> {
    const table: Cell[][] = [];
    for (const row of rows) {
      const cells: Cell[] = [];
      for (const nodes of row) cells.push(await this.cell(nodes));
      table.push(cells);
    }
    return table;
  }

  private async cell(nodes: readonly Node[]): Promise<Cell> {
    const outer = this.writer;
    const writer = (this.writer = new LineWriter());
    writer.link = outer.link;
    await this.nodes(nodes);
    this.writer = outer;
    return writer.lines;
  }
}

function isHidden({ name, attributes }: HtmlElement): boolean {
  return (
    UNSEEN.has(name) || attributes.has('hidden') || /display\s*:\s*none/i.test(attributes.get('style') ?? '')
  );
}

function cellsOf(nodes: readonly Node[]): Node[][] {
  const [row] = nodes;
  const isRow = typeof row === 'object' && row.name === 'tr' && !isHidden(row);
  const cells = groupAt(isRow ? row.children : nodes, (name) => name === 'td' || name === 'th');
  return cells.filter((cell) => cell.some((node) => typeof node !== 'string' || node.trim() !== ''));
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
