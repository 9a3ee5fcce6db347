import { customField } from '../message/build/fields.js';
import { MailError } from '../system/errors.js';
import { fieldsOf, nameOf } from './wire-form.js';

/** They describe the body or the path that the message has taken, which a submission does not change. */
const PASSED_UNCHANGED = /^(?:content-|mime-|resent-|received$)/i;
/** RFC 5322 section 3.6 allows no message without them. */
const REQUIRED = /^(?:date|from)$/i;

export interface HeaderRules {
  /** Added where the message has no such field. */
  readonly set?: Readonly<Record<string, string>>;
  /** Written in place of any that the message has. */
  readonly override?: Readonly<Record<string, string>>;
  /** Removed, and never supplied. */
  readonly prohibit?: readonly string[];
}

/** `header` has one character a byte, and each of its lines ends in CRLF. */
export function withHeaderRules(
  header: string,
  { set = {}, override = {}, prohibit = [] }: HeaderRules,
): string {
  const fixed = [...Object.keys(set), ...Object.keys(override), ...prohibit].find((name) =>
    PASSED_UNCHANGED.test(name),
  );
  if (fixed) throw new MailError('usage', `The ${fixed} header is always sent as it is`);
  const required = prohibit.find((name) => REQUIRED.test(name));
  if (required) throw new MailError('usage', `A message cannot be sent without its ${required} header`);

  const overridden = Object.keys(override).map((name) => name.toLowerCase());
  const fields = fieldsOf(header).filter((field) => !overridden.includes(nameOf(field)));
  for (const [name, value] of [...Object.entries(override), ...Object.entries(set)]) {
    const field = `${customField(name, value)}\r\n`;
    if (!fields.some((other) => nameOf(other) === nameOf(field))) fields.push(field);
  }
  return fields.filter((field) => !isProhibited(nameOf(field), { prohibit })).join('');
}

export function isProhibited(name: string, { prohibit = [] }: HeaderRules): boolean {
  return prohibit.some((other) => other.toLowerCase() === name);
}
