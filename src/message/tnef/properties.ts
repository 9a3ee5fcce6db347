// The list of MAPI properties inside a TNEF attribute (MS-OXTNEF section 2.1.3.4).

export interface Property {
  readonly isUnicode: boolean;
  readonly bytes: Buffer;
}

/** Outlook writes about a hundred. */
const MAX_VALUES = 10_000;

const MANY_VALUES = 0x1000;
const FIRST_NAMED_ID = 0x8000;
const GUID_BYTES = 16;
const [OBJECT, TEXT, UNICODE, GUID, BINARY] = [0x0d, 0x1e, 0x1f, 0x48, 0x102];
const EIGHT_BYTE_TYPES: ReadonlySet<number> = new Set([0x05, 0x06, 0x07, 0x14, 0x40]);

/** The text and binary properties by their ids, as far as the list is whole. */
export function readProperties(list: Buffer): Map<number, Property> {
  const properties = new Map<number, Property>();
  let at = 0;
  const take = (length: number): Buffer =>
    list.subarray(at, (at += Math.ceil(length / 4) * 4)).subarray(0, length);
  const number = (): number => (at + 4 <= list.length ? take(4).readUInt32LE() : ((at += 4), 0));

  let allowance = MAX_VALUES;
  for (let remaining = number(); remaining > 0 && at < list.length && allowance-- > 0; remaining--) {
    const tag = number();
    const [id, type] = [tag >>> 16, tag & 0xffff & ~MANY_VALUES];
    if (id >= FIRST_NAMED_ID) {
      take(GUID_BYTES);
      take(number() === 0 ? 4 : number());
    }
    const hasLength = [OBJECT, TEXT, UNICODE, BINARY].includes(type);
    const fixedLength = type === GUID ? GUID_BYTES : EIGHT_BYTE_TYPES.has(type) ? 8 : 4;
    for (let count = hasLength || tag & MANY_VALUES ? number() : 1; count > 0 && allowance-- > 0; count--) {
      const bytes = take(hasLength ? number() : fixedLength);
      if (!hasLength || at > list.length) continue;
      properties.set(id, {
        isUnicode: type === UNICODE,
        bytes: bytes.subarray(type === OBJECT ? GUID_BYTES : 0),
      });
    }
  }
  return properties;
}
