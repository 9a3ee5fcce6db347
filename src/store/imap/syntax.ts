// The pieces of commands and responses, in the shapes that imapflow's compiler takes and its parser gives.
import { decodeText } from '../../message/charset.js';
import { MailError } from '../../system/errors.js';
import { hasFlag, RECENT } from '../flags.js';

/** A string is sent quoted, an array in parentheses. */
export type Argument =
  | string
  | readonly Argument[]
  | { readonly type: 'TEXT'; readonly value: string }
  | { readonly type: 'LITERAL'; readonly value: Buffer };

export type Token = null | undefined | Token[] | Word;

export interface Word {
  readonly type: string;
  readonly value: string | Buffer;
  /** What is in the brackets of `BODY[...]` or of a response code. */
  readonly section?: Token[];
  readonly partial?: number[];
}

export interface Response {
  /** Upper case, as `OK`, `LIST` or `FETCH`. */
  readonly type: string;
  /** The number before `EXISTS`, `EXPUNGE` or `FETCH`, else 0. */
  readonly number: number;
  /** The response code, as `UIDVALIDITY`, or empty. Its arguments are then the tokens. */
  readonly code: string;
  readonly tokens: readonly Token[];
  /** The words for people, or all of a `SEARCH`, `ESEARCH`, `SORT` or `THREAD` response. */
  readonly text: string;
}

/** RFC 3501 section 9: `flag`. */
const FLAG = /^\\?[^\x00-\x20\x7f-\uffff(){%*"\\\]]+$/;

/** Protocol syntax, sent as it stands. Never for text that comes from a user or a message. */
export function verbatim(value: string): Argument {
  return { type: 'TEXT', value };
}

export function literal(value: Buffer): Argument {
  return { type: 'LITERAL', value };
}

/** Any text at all: quoted if it can be, else as a literal. */
export function anyString(text: string): Argument {
  return /^[\x20-\x7e]*$/.test(text) ? text : literal(Buffer.from(text));
}

export function isFlag(flag: string): boolean {
  return FLAG.test(flag);
}

/** Leaves out `\Recent`, which only the server may set. */
export function flagList(flags: readonly string[]): Argument {
  const bad = flags.find((flag) => !isFlag(flag));
  if (bad !== undefined) {
    const rule = 'use ASCII with no spaces, quotes or brackets';
    throw new MailError('usage', `${JSON.stringify(bad)} cannot be a keyword on an IMAP server: ${rule}`);
  }
  return flags.filter((flag) => !hasFlag([RECENT], flag)).map(verbatim);
}

export function wordOf(token: Token): Word | null {
  return token && !Array.isArray(token) ? token : null;
}

export function listOf(token: Token): Token[] {
  return Array.isArray(token) ? token : [];
}

export function textOf(token: Token): string | null {
  const value = wordOf(token)?.value ?? null;
  return Buffer.isBuffer(value) ? decodeText(value, null) : value;
}

export function textsOf(token: Token): string[] {
  return listOf(token).flatMap((each) => textOf(each) ?? []);
}

export function bytesOf(token: Token): Buffer | null {
  const value = wordOf(token)?.value ?? null;
  return typeof value === 'string' ? Buffer.from(value) : value;
}

export function numberOf(token: Token): number | null {
  const text = textOf(token) ?? '';
  return /^\d+$/.test(text) ? Number(text) : null;
}

/** The values of `(NAME value NAME value ...)` by upper-case name. */
export function namedValues(token: Token): Map<string, Token> {
  const list = listOf(token);
  const values = new Map<string, Token>();
  for (let index = 0; index < list.length; index += 2) {
    values.set(textOf(list[index])?.toUpperCase() ?? '', list[index + 1]);
  }
  return values;
}
