import { expect, it, onTestFinished, vi } from 'vitest';
import { sortedListing } from '../../../src/services/views/sorted-listing.js';
import { View } from '../../../src/services/views/view.js';
import { localDriver } from '../../../src/store/local/driver.js';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { userDirectories } from '../../../src/system/user-directories.js';
import { Home, letter, letters } from '../../support/home.js';

async function openFolder(messages: string[]) {
  const home = new Home(messages);
  const name = parseMailboxName(home.path('inbox'));
  const store = localDriver.createStore(name, { directories: userDirectories({ HOME: home.directory }) });
  onTestFinished(() => store.close());
  const folder = await store.open(name);
  const deliver = (message: string) =>
    store.append(name, [{ content: Buffer.from(message) }]).then(() => folder.check());
  return { folder, deliver };
}

const viewOf = (folder, key) => View.open([folder], () => sortedListing(folder, { key, reverse: false }));

async function subjects(view: View) {
  await view.load(0, view.length);
  return Array.from({ length: view.length }, (_, position) =>
    view.summaryAt(position)?.header.text('subject'),
  );
}

it('fetches only the rows asked for, and each only once', async () => {
  const { folder } = await openFolder(letters(500));
  const summaries = vi.spyOn(folder, 'summaries');
  const view = await viewOf(folder, 'arrival');
  await Promise.all([view.load(100, 103), view.load(101, 104)]);
  await view.load(100, 104);
  expect(summaries.mock.calls.map(([uids]) => uids)).toEqual([[101, 102, 103], [104]]);
});

it('keeps the cursor on its message when new mail sorts above it', async () => {
  const { folder, deliver } = await openFolder([letter('B'), letter('C')]);
  const view = await viewOf(folder, 'subject');
  view.moveTo(1);
  await deliver(letter('A'));
  await vi.waitFor(() => expect(view.length).toBe(3));
  expect([await subjects(view), view.cursor]).toEqual([['A', 'B', 'C'], 2]);
});

it('passes the cursor to the next message when its own is removed', async () => {
  const { folder } = await openFolder(letters(5));
  const view = await viewOf(folder, 'arrival');
  view.moveTo(2);
  await folder.changeFlags([1, 3, 4], { add: ['\\Deleted'] });
  await folder.expunge();
  expect((await subjects(view))[view.cursor]).toBe('Note 5');
});

it('shows several folders as one list, each following its own changes', async () => {
  const [one, other] = [await openFolder([letter('One')]), await openFolder([letter('Other')])];
  const listing = { uids: Uint32Array.of(1, 1), folderIndexes: Uint16Array.of(1, 0), depths: null };
  const view = await View.open([one.folder, other.folder], async () => listing);
  expect(await subjects(view)).toEqual(['Other', 'One']);
  await other.folder.changeFlags([1], { add: ['\\Deleted'] });
  expect(view.summaryAt(0).flags).toContain('\\Deleted');
  await other.folder.expunge();
  expect(await subjects(view)).toEqual(['One']);
});

it('lets the first reply lead a thread whose start is missing', async () => {
  const replyTo = (subject: string, id: string) => letter(subject, { References: `<${id}@example.org>` });
  const { folder } = await openFolder([replyTo('A', 'gone'), replyTo('B', 'gone'), replyTo('C', 'A')]);
  const view = await viewOf(folder, 'thread');
  expect([await subjects(view), [0, 1, 2].map((position) => view.outline.tree.depthOf(position))]).toEqual([
    ['A', 'C', 'B'],
    [0, 1, 1],
  ]);
});
