export const CR = 0x0d;
export const LF = 0x0a;

/** The length that `toCrlf` would give. */
export function crlfSize(bytes: Buffer): number {
  let size = bytes.length;
  for (let at = bytes.indexOf(LF); at !== -1; at = bytes.indexOf(LF, at + 1)) {
    if (bytes[at - 1] !== CR) size++;
  }
  return size;
}

/** Puts a CR before each LF that lacks one, and changes nothing else. */
export function toCrlf(bytes: Buffer): Buffer {
  const size = crlfSize(bytes);
  if (size === bytes.length) return bytes;
  const output = Buffer.alloc(size);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === LF && bytes[at - 1] !== CR) output[length++] = CR;
    output[length++] = byte;
  }
  return output;
}

/** Turns each CRLF into LF, and changes nothing else. */
export function toLf(bytes: Buffer): Buffer {
  if (!bytes.includes(CR)) return bytes;
  const output = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte !== CR || bytes[at + 1] !== LF) output[length++] = byte;
  }
  return output.subarray(0, length);
}

/** As `toLf` when `toCrlf` would give the same bytes back; otherwise unchanged. */
export function wireToLf(bytes: Buffer): Buffer {
  const reversible = crlfSize(bytes) === bytes.length && !bytes.includes('\r\r\n');
  return reversible ? toLf(bytes) : bytes;
}
