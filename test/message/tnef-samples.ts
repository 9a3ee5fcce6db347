// Builds winmail.dat files from the layout that MS-OXTNEF gives.
const u32 = (value: number) => Buffer.from(new Uint32Array([value]).buffer);
const padded = (bytes: Buffer) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);

export const attribute = (level: 1 | 2, id: number, data: Buffer) =>
  Buffer.concat([Buffer.of(level), u32(id), u32(data.length), data, Buffer.alloc(2)]);

export const property = (tag: number, value: Buffer) =>
  Buffer.concat([u32(tag), u32(1), u32(value.length), padded(value)]);

/** After a number and a named date, which have to be stepped over. */
export const properties = (...given: Buffer[]) =>
  Buffer.concat([
    u32(given.length + 2),
    Buffer.concat([u32(0x0e210003), u32(7)]),
    Buffer.concat([
      u32(0x80010040),
      Buffer.alloc(16),
      u32(1),
      u32(6),
      Buffer.alloc(8, 0x61),
      Buffer.alloc(8),
    ]),
    ...given,
  ]);

export const packedFile = (shortName: string, content: string, longName?: string) =>
  Buffer.concat([
    attribute(2, 0x00069002, Buffer.alloc(14)),
    attribute(2, 0x00018010, Buffer.from(`${shortName}\0`, 'latin1')),
    attribute(2, 0x0006800f, Buffer.from(content)),
    attribute(
      2,
      0x00069005,
      longName ? properties(property(0x3707001f, Buffer.from(`${longName}\0`, 'utf16le'))) : properties(),
    ),
  ]);

export const winmail = (...attributes: Buffer[]) =>
  Buffer.concat([Buffer.from('789f3e220000', 'hex'), ...attributes]);

export const WINMAIL = winmail(
  attribute(1, 0x00069007, Buffer.concat([u32(1251), u32(0)])),
  attribute(1, 0x00069003, properties(property(0x10130102, Buffer.from('<p>From <b>Outlook</b>')))),
  packedFile('PLAN~1.DOC', 'the plan', 'Plän 2027.doc'),
  packedFile('\xe0\xe1.txt', 'letters'),
);

export const tnefPart = (content: Buffer) =>
  `Content-Type: application/ms-tnef; name=winmail.dat\nContent-Transfer-Encoding: base64\n\n${content.toString('base64').replace(/.{76}/g, '$&\n')}\n`;
