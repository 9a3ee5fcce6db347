import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bodyText, renderMessage } from '../../src/message/render/render-message.js';
import { bufferedMessage } from '../../src/message/stored-message.js';

const directory = join(import.meta.dirname, '../../../shared/cases');

test.skipIf(!existsSync(directory))('mail that has broken other clients', async () => {
  const cases = JSON.parse(readFileSync(join(directory, 'expected.json'), 'utf8'));
  for (const [name, { text = '', ...expected }] of Object.entries<{ text?: string }>(cases)) {
    const source = bufferedMessage(readFileSync(join(directory, `${name}.eml`)));
    const { header, parts, body } = await renderMessage(source, { preferPlain: false });
    const envelope = header.envelope();
    expect({
      ...envelope,
      name,
      date: envelope.date?.toISOString() ?? null,
      filenames: parts.flatMap(({ part }) => part.filename ?? []),
      text: bodyText(body),
    }).toMatchObject({ ...expected, name, text: expect.stringContaining(text) });
  }
});
