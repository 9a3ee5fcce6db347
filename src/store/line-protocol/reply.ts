import { oneLine } from '../../text/safe-text.js';

export interface Reply {
  readonly status: string;
  /** The lines after the status, unstuffed, each with its CRLF. Null if there were to be none. */
  readonly block: Buffer | null;
}

/** Each keyword with its arguments, in upper case. Empty for a server too old to be asked. */
export type Capabilities = ReadonlyMap<string, readonly string[]>;

export function serverSaid(status: string): string {
  return `the server said "${oneLine(status.replace(/^(-ERR|\d{3}) +(?=\S)/, ''))}"`;
}

/** The lines of a block that holds text rather than mail. */
export function linesOf(block: Buffer | null): string[] {
  return block?.toString().match(/[^\r\n]+/g) ?? [];
}

export function parseCapabilities({ block }: Reply): Capabilities {
  return new Map(
    linesOf(block).map((line) => {
      const [keyword = '', ...values] = line.trim().toUpperCase().split(/\s+/);
      return [keyword, values];
    }),
  );
}
