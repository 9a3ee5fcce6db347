/** A node of a message's MIME tree, numbered as in RFC 3501 section 6.4.5. */
export interface MimePart {
  /**
   * `1`, `2.1`, ... A message that is not multipart has the one part `1`. A multipart that is the whole body
   * of a message has no number of its own, so it takes that message's `TEXT` section: `TEXT`, `2.TEXT`.
   */
  readonly section: string;
  /** Lower case, as `text/plain`. */
  readonly type: string;
  /** Content-Type parameters: lower-case names, decoded values. */
  readonly parameters: Readonly<Record<string, string>>;
  /** Lower-case transfer encoding; `7bit` when none is given. */
  readonly encoding: string;
  /** Octets of the still-encoded body with CRLF line ends, as IMAP counts them. 0 for a multipart. */
  readonly size: number;
  /** Lines of the still-encoded body; text and message parts only. */
  readonly lines: number | null;
  readonly disposition: string | null;
  /** Decoded, but as the sender gave it: never use it as a path unchecked. */
  readonly filename: string | null;
  readonly id: string | null;
  readonly description: string | null;
  readonly language: readonly string[];
  readonly location: string | null;
  readonly md5: string | null;
  /** The parts of a multipart, or the one body of an enclosed message. */
  readonly children: readonly MimePart[];
}

/** One message, wherever it is kept. */
export interface MessageSource {
  structure(signal?: AbortSignal): Promise<MimePart>;
  /**
   * The stored bytes of an IMAP section, still transfer-encoded: `` (all), `HEADER`, `TEXT`, `1.2`,
   * `1.2.MIME`, `1.2.HEADER` or `1.2.TEXT`.
   */
  read(section: string, signal?: AbortSignal): AsyncIterable<Buffer>;
}
