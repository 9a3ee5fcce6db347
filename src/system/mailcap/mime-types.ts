import { extname } from 'node:path';

/** A mime.types file: each line is a type and its file extensions. The first mention counts. */
export class MimeTypes {
  private readonly rows: readonly (readonly string[])[];

  constructor(lines: readonly string[]) {
    this.rows = lines.map((line) =>
      line
        .replace(/#.*/, '')
        .toLowerCase()
        .split(/\s+\.?/)
        .filter(Boolean),
    );
  }

  typeOf(filename: string): string | null {
    const extension = extname(filename).slice(1).toLowerCase();
    return this.rows.find((row) => row.includes(extension, 1))?.[0] ?? null;
  }

  /** With its dot, or empty. That of `filename` is kept only if it is right for the type. */
  extensionOf(type: string, filename: string): string {
    const known = this.rows.flatMap(([rowType, ...extensions]) => (rowType === type ? extensions : []));
    const extension = known.find((each) => filename.toLowerCase().endsWith(`.${each}`)) ?? known[0];
    return extension === undefined ? '' : `.${extension}`;
  }
}
