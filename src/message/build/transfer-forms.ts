// RFC 2045 sections 6.7 and 6.8: lines of at most 76 characters. Nodemailer's encoder leaves a lone CR or LF bare.

export function toBase64(bytes: Buffer): string {
  return bytes.toString('base64').replace(/.{76}(?=.)/g, '$&\r\n');
}

export function toQuotedPrintable(bytes: Buffer): string {
  const escape = (byte: string): string =>
    `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  // A soft break takes the last column, and never splits an escape.
  const wrap = (line: string): string => line.match(/.{1,75}(?<!=.?)/g)?.join('=\r\n') ?? '';
  return bytes
    .toString('latin1')
    .split('\r\n')
    .map((line) => wrap(line.replace(/[^\t -<>-~]|[ \t]$/g, escape)))
    .join('\r\n');
}
