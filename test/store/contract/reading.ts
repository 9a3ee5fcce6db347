import { describe, expect, it } from 'vitest';
import { SUMMARY_FIELDS } from '../../../src/message/header.js';
import {
  asStored,
  crlf,
  expectFailure,
  flagsOf,
  letter,
  letters,
  readSection,
  type SetUp,
  startAccount,
  subjectsOf,
  type Traits,
  uidsOf,
} from './harness.js';

const HEADER = 'Subject: parts\nMIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=b\n\n';
const FILE_HEADER =
  'Content-Type: application/pdf\nContent-Transfer-Encoding: base64\n' +
  'Content-Disposition: attachment; filename="plan.pdf"\n\n';
const BODY =
  `--b\nContent-Type: text/plain; charset=utf-8\n\nOne\nTwo\n\n--b\n${FILE_HEADER}JVBERg==\n` +
  '--b\nContent-Type: message/rfc822\n\nSubject: inner\n\nInside\n\n--b--\n';

export function describeReading(setUp: SetUp, traits: Traits) {
  const whole = (text: string) =>
    traits.readsWithoutMessageId ? text : `Message-ID: <raw@example.org>\n${text}`;
  const raw = (text: string) => ({ content: Buffer.from(whole(text), 'latin1') });

  describe('reading', () => {
    it('gives the folders of one account one store key', async () => {
      const { subject, name } = await startAccount(setUp);
      expect(subject.driver.storeKey(name('a'))).toEqual(expect.any(String));
      expect(subject.driver.storeKey(name('b'))).toBe(subject.driver.storeKey(name('a')));
    });

    it('opens an empty folder', async () => {
      const { folder, uids } = await (await startAccount(setUp)).openWith([]);
      expect(uids).toEqual([]);
      expect(folder.uidValidity).toBeGreaterThan(0);
      expect(await folder.summaries([])).toEqual([]);
      expect(await folder.flags([])).toEqual(new Map());
    });

    it('numbers messages upward in the order they came', async () => {
      const { openWith, name } = await startAccount(setUp);
      const subjects = Array.from({ length: 12 }, (_, index) => `m${index}`);
      const { folder, uids } = await openWith(letters(...subjects));
      expect(await folder.uids()).toBeInstanceOf(Uint32Array);
      expect(uids.every((uid, index) => uid > (uids[index - 1] ?? 0))).toBe(true);
      expect(await subjectsOf(folder)).toEqual(subjects);
      expect(folder.name.text).toBe(name('box').text);
    });

    it('gives summaries and flags in the order asked, without unknown UIDs', async () => {
      const { folder, uids } = await (await startAccount(setUp)).openWith(letters('a', 'b', 'c'));
      const summaries = await folder.summaries([uids[2], uids[2] + 50, uids[0]]);
      expect(summaries.map(({ uid, header }) => [uid, header.text('subject')])).toEqual([
        [uids[2], 'c'],
        [uids[0], 'a'],
      ]);
      expect([...(await folder.flags([uids[1], uids[2] + 50])).keys()]).toEqual([uids[1]]);
    });

    it.runIf(traits.summarizesEveryField)('has every summary field in a summary', async () => {
      const header = SUMMARY_FIELDS.map((field) => `${field}: of-${field}\n`).join('');
      const { folder, uids } = await (await startAccount(setUp)).openWith([raw(`${header}\nText\n`)]);
      const [summary] = await folder.summaries(uids);
      for (const field of SUMMARY_FIELDS) expect(summary.header.text(field)).toBe(`of-${field}`);
    });

    it.each([
      ['LF lines', 'Subject: a\n\nOne\nTwo\n'],
      ['CRLF lines', 'Subject: a\r\n\r\nOne\r\nTwo\r\n'],
      ['8-bit bytes', 'Subject: caf\xe9\n\n\xff\xfe \xc3\xa9\n'],
      [
        'lines that look like separators',
        'Subject: a\n\n\nFrom a@b Tue Mar  5 10:00:00 2024\n>From b\n.\n..\n',
      ],
      ['blank lines at the end', 'Subject: a\n\nText\n\n\n'],
      ['no body', 'Subject: a\n\n'],
      [
        'a long header and body',
        `X-Long: ${'word\n '.repeat(20_000)}end\nSubject: a\n\n${'line\n'.repeat(80_000)}`,
      ],
    ])('keeps every byte of a message with %s, and counts its size in CRLF', async (_, text) => {
      const { folder, uids } = await (await startAccount(setUp)).openWith([raw(text), letter('next')]);
      expect(await readSection(folder, uids[0])).toBe(asStored(folder, whole(text)));
      const [first, second] = await folder.summaries(uids);
      expect(first.size).toBe(crlf(whole(text)).length);
      expect(first.header.text('subject')).toMatch(/^(a|café)$/);
      expect(second.header.text('subject')).toBe('next');
    });

    it('gives the MIME tree', async () => {
      const { folder, uids } = await (await startAccount(setUp)).openWith([raw(HEADER + BODY), letter('a')]);
      expect(await folder.structure(uids[0])).toMatchObject({
        section: 'TEXT',
        type: 'multipart/mixed',
        children: [
          { section: '1', type: 'text/plain', parameters: { charset: 'utf-8' }, size: 10, lines: 2 },
          { section: '2', encoding: 'base64', disposition: 'attachment', filename: 'plan.pdf', size: 8 },
          { section: '3', type: 'message/rfc822', children: [{ section: '3.1', type: 'text/plain' }] },
        ],
      });
      expect(await folder.structure(uids[1])).toMatchObject({ section: '1', encoding: '7bit', children: [] });
    });

    it('reads any section, and marks nothing seen', async () => {
      const { folder, uids } = await (await startAccount(setUp)).openWith([raw(HEADER + BODY)]);
      const sections = {
        HEADER: whole(HEADER),
        TEXT: BODY,
        '1': 'One\nTwo\n',
        '2': 'JVBERg==',
        '2.MIME': FILE_HEADER,
        '3.HEADER': 'Subject: inner\n\n',
        '3.TEXT': 'Inside\n',
        '3.1': 'Inside\n',
      };
      for (const [section, text] of Object.entries(sections)) {
        expect([section, await readSection(folder, uids[0], section)]).toEqual([
          section,
          asStored(folder, text),
        ]);
      }
      await folder.check();
      expect(await flagsOf(folder)).toEqual([[]]);
    });

    it('goes on working after a read is abandoned', async () => {
      const big = raw(`Subject: big\n\n${'line\n'.repeat(200_000)}`);
      const { folder, uids } = await (await startAccount(setUp)).openWith([big, letter('a')]);
      const reading = folder.read(uids[0], '')[Symbol.asyncIterator]();
      await reading.next();
      await reading.return?.();
      expect(await readSection(folder, uids[1], 'TEXT')).toBe(asStored(folder, 'About a.\n'));
    });

    it('fails with not-found for a missing message or section', async () => {
      const { folder, uids } = await (await startAccount(setUp)).openWith([raw(HEADER + BODY)]);
      await expectFailure(readSection(folder, uids[0] + 50), 'not-found');
      await expectFailure(folder.structure(uids[0] + 50), 'not-found');
      await expectFailure(readSection(folder, uids[0], '9'), 'not-found');
    });

    it('counts the folder in its status', async () => {
      const { fill, store, name } = await startAccount(setUp);
      await fill([letter('a', { flags: ['\\Seen'] }), letter('b'), letter('c')]);
      const status = await store.status(name('box'));
      const folder = await store.open(name('box'));
      expect(status).toMatchObject({ messages: 3, unseen: traits.appends && traits.keepsFlags ? 2 : 3 });
      expect(status.recent).toBeLessThanOrEqual(3);
      expect(status.uidNext).toBeGreaterThan(Math.max(...(await uidsOf(folder))));
      expect(await store.status(name('box'))).toMatchObject({ messages: 3, uidValidity: folder.uidValidity });
    });

    it.runIf(traits.keepsUids)('gives the same UIDs at the next opening', async () => {
      const { openWith, openAfresh } = await startAccount(setUp);
      const { folder, uids } = await openWith(letters('a', 'b'));
      await folder.close();
      const again = await openAfresh();
      expect([again.uidValidity, await uidsOf(again)]).toEqual([folder.uidValidity, uids]);
    });

    it('fails with cancelled on an aborted signal, and is still of use', async () => {
      const { openWith, store, name } = await startAccount(setUp);
      const { folder, uids } = await openWith(letters('a'));
      const signal = AbortSignal.abort();
      const calls = [
        () => store.open(name('box'), {}, signal),
        () => store.status(name('box'), signal),
        () => store.list(name('*'), {}, signal),
        () => folder.uids(signal),
        () => folder.summaries(uids, signal),
        () => folder.flags(uids, signal),
        () => folder.structure(uids[0], signal),
        () => readSection(folder, uids[0], '', signal),
        () => folder.changeFlags(uids, { add: ['\\Deleted'] }, signal),
        () => folder.expunge(undefined, signal),
        () => folder.checkpoint(signal),
        () => folder.check(signal),
      ];
      for (const call of calls) await expectFailure(call(), 'cancelled');
      expect(await flagsOf(folder)).toEqual([[]]);
    });

    it('fails with closed once the folder or its store is closed, and may be closed twice', async () => {
      const { openWith, store, name } = await startAccount(setUp);
      const { folder, uids } = await openWith(letters('a'));
      await folder.close();
      await folder.close();
      await expectFailure(folder.summaries(uids), 'closed');
      const second = await store.open(name('box'));
      await store.close();
      await expectFailure(second.summaries(uids), 'closed');
    });
  });
}
