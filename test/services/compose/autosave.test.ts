import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { abandonedDrafts, startAutosave } from '../../../src/services/compose/autosave.js';
import { SavedCopy } from '../../../src/services/compose/saved-copy.js';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { tempDirectory } from '../../support/temp.js';

const DRAFT = {
  from: { name: '', address: 'me@example.org' },
  to: '"half <ty',
  cc: '',
  bcc: '',
  lcc: 'club',
  newsgroups: 'alt.test',
  fcc: '',
  subject: 'Kept',
  text: 'Text 🌲',
  textCursor: 2,
  headers: [['X-Empty', '']],
  namedFiles: ['not/yet'],
  delivery: { dsn: { notify: ['success'] } },
  origin: {
    action: 'reply',
    mailbox: parseMailboxName('{host}INBOX'),
    uidValidity: 1,
    uids: [2],
    identities: ['<a@x>'],
  },
  attachments: [],
  autosaveId: 'one',
};

function setUp() {
  const state = tempDirectory();
  const services = { directories: { state }, warnings: { emit: vi.fn() } };
  const offered = async () => {
    const all = [];
    for await (const each of abandonedDrafts(services)) all.push(each);
    onTestFinished(() => Promise.all(all.map((each) => each.leave())).then(() => undefined));
    return all;
  };
  return { services, offered, path: (name) => join(state, 'drafts', name) };
}

it('writes an attachment once and the record only when it changes, and gives all of it back', async () => {
  const { path, offered } = setUp();
  const read = vi.fn(() => Promise.resolve(Buffer.from('bytes')));
  const draft = { ...DRAFT, attachments: [{ label: '[a]', filename: 'a', description: '', size: 5, read }] };
  const copy = await SavedCopy.create(path('one'));
  await copy.write({ ...draft, text: 'Earlier' });
  await copy.write(draft);
  const { ino, mode } = statSync(path('one/draft.json'));
  await copy.write({ ...draft });
  expect([statSync(path('one/draft.json')).ino, mode & 0o777, read.mock.calls.length]).toEqual([
    ino,
    0o600,
    1,
  ]);
  expect(await offered()).toEqual([]);

  await copy.letGo();
  const [{ draft: back }] = await offered();
  expect(back).toMatchObject({ ...DRAFT, attachments: [{ filename: 'a' }] });
  expect(String(await back.attachments[0].read())).toBe('bytes');
  expect(await offered()).toEqual([]);
});

it('carries on in the copy that it recovered, and removes it at the end', async () => {
  const { services, path, offered } = setUp();
  const first = startAutosave(services, () => DRAFT);
  await expect.poll(() => existsSync(path('one/draft.json'))).toBe(true);
  cpSync(path('one'), path('two'), { recursive: true });
  await first.stop();

  const [{ draft }] = await offered();
  const second = startAutosave(services, () => ({ ...draft, text: 'More' }));
  await expect.poll(() => readFileSync(path('two/draft.json'), 'utf8')).toContain('More');
  await second.stop();
  expect(readdirSync(path(''))).toEqual([]);
});

it.each([
  ['{"version":2}', 'later version'],
  ['{"vers', 'damaged'],
])('leaves %s alone, and says why', async (record, reason) => {
  const { services, path, offered } = setUp();
  mkdirSync(path('odd'), { recursive: true });
  writeFileSync(path('odd/draft.json'), record);
  expect(await offered()).toEqual([]);
  expect(services.warnings.emit).toHaveBeenCalledWith(expect.stringContaining(reason));
  expect(readFileSync(path('odd/draft.json'), 'utf8')).toBe(record);
});
