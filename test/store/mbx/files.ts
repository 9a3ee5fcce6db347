// mbx files as another program would write them.
import { crlf } from '../contract/harness.js';
import { mail, makeBox } from '../mbox/boxes.js';

const hex = (value: number, digits = 8) => value.toString(16).padStart(digits, '0');

export const wire = (subject: string, lines = 1) => crlf(mail(subject, lines));

export function header(lastUid: number, keywords: string[] = []) {
  const slots = Array.from({ length: 30 }, (_, index) => `${keywords[index] ?? ''}\r\n`);
  return `*mbx*\r\n00001234${hex(lastUid)}\r\n${slots.join('')}`.padEnd(2048, '\0');
}

export const record = (text: string, uid = 0, flagBits = 0, keywordBits = 0) =>
  ` 5-Mar-2024 10:00:00 +0100,${text.length};${hex(keywordBits)}${hex(flagBits, 4)}-${hex(uid)}\r\n${text}`;

export const mbxBox = (text: string, timeoutMs?: number) => makeBox(text, timeoutMs, 'mbx');

export const numbered = (...texts: string[]) =>
  header(texts.length) + texts.map((text, index) => record(text, index + 1)).join('');
