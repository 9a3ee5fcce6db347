import { MONTHS } from '../../message/date.js';
import { hasFlag, RECENT, SYSTEM_FLAGS } from '../flags.js';
import type { NumberSet, SearchKey } from '../query/types.js';
import { anyString, type Argument, isFlag, verbatim } from './syntax.js';
import { MAX_SET_BYTES } from './uid-set.js';

/** Servers index these, where they would scan for the same field named with HEADER. */
const NAMED_FIELDS = ['FROM', 'TO', 'CC', 'BCC', 'SUBJECT'];
const NOTHING = [verbatim('NOT ALL')];

/** RFC 3501 section 6.4.4. Null when the search would make too long a command. */
export function searchCriteria(key: SearchKey): Argument[] | null {
  const criteria = compile(key);
  const leaves = (criteria as unknown[]).flat(Infinity) as Exclude<Argument, readonly Argument[]>[];
  const values = leaves.map((leaf) => (typeof leaf === 'string' ? `("${leaf}")` : leaf.value));
  if (values.reduce((bytes, value) => bytes + value.length + 1, 0) > MAX_SET_BYTES) return null;
  return values.some((value) => Buffer.isBuffer(value)) ? [verbatim('CHARSET UTF-8'), ...criteria] : criteria;
}

/** Always one search key, though it may take several arguments. */
function compile(key: SearchKey): Argument[] {
  switch (key.type) {
    case 'and':
      return key.keys.length > 0 ? [key.keys.flatMap(compile)] : [verbatim('ALL')];
    case 'or':
      return compileOr(key.keys);
    case 'not':
      return [verbatim('NOT'), ...compile(key.key)];
    case 'flag':
      if (hasFlag([...SYSTEM_FLAGS, RECENT], key.flag)) return [verbatim(key.flag.slice(1).toUpperCase())];
      return isFlag(key.flag) ? [verbatim(`KEYWORD ${key.flag}`)] : NOTHING;
    case 'header': {
      const named =
        !key.asWritten && key.text !== '' && NAMED_FIELDS.find((field) => field === key.field.toUpperCase());
      return [
        ...(named ? [verbatim(named)] : [verbatim('HEADER'), anyString(key.field)]),
        anyString(key.text),
      ];
    }
    case 'body':
    case 'text':
      return [verbatim(key.type.toUpperCase()), anyString(key.text)];
    case 'larger':
    case 'smaller':
      return [verbatim(`${key.type.toUpperCase()} ${key.size}`)];
    case 'received':
    case 'sent': {
      const { day, month, year } = key.day;
      const name = `${key.type === 'sent' ? 'SENT' : ''}${key.relation.toUpperCase()}`;
      return [verbatim(`${name} ${day}-${MONTHS[month - 1]}-${year}`)];
    }
    case 'uid':
    case 'number':
      return key.set.length > 0
        ? [verbatim(`${key.type === 'uid' ? 'UID ' : ''}${spell(key.set)}`)]
        : NOTHING;
  }
}

/** OR takes two keys. Halving keeps the nesting shallow, which servers limit. */
function compileOr(keys: readonly SearchKey[]): Argument[] {
  const [first] = keys;
  if (keys.length <= 1) return first ? compile(first) : NOTHING;
  const half = keys.length >> 1;
  return [verbatim('OR'), ...compileOr(keys.slice(0, half)), ...compileOr(keys.slice(half))];
}

function spell(set: NumberSet): string {
  const number = (value: number): string => (value === Infinity ? '*' : String(value));
  return set
    .map(([first, last]) => (first === last ? number(first) : `${number(first)}:${number(last)}`))
    .join(',');
}
