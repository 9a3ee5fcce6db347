import { describe, expect, it, vi } from 'vitest';
import { lacks } from '../../support/peers.js';
import {
  expectFailure,
  flagsOf,
  letter,
  letters,
  readSection,
  recordEvents,
  subjectsOf,
} from '../contract/harness.js';
import { openThroughProxy, useDovecot } from './account.js';

const SEEN = { add: ['\\Seen'] };
const DELETE = { add: ['\\Deleted'] };
const soon = <Result>(check: () => Result) => vi.waitFor(check, 30_000);

describe.skipIf(lacks('dovecot-imapd', 'openssl'))('an IMAP link that is lost', () => {
  const dovecot = useDovecot();
  const start = (timeoutMs?: number) => openThroughProxy(dovecot(), letters('a', 'b', 'c'), timeoutMs);

  it('comes back unasked, and tells what changed meanwhile', async () => {
    const { proxy, folder, uids, other } = await start();
    await folder.flags(uids);
    const seen = recordEvents(folder);
    proxy.down = true;
    proxy.cut();
    await other.folder.changeFlags([uids[0]], DELETE);
    await other.folder.changeFlags([uids[1]], SEEN);
    await other.folder.expunge();
    await other.store.append(other.name(), letters('d'));
    proxy.down = false;
    await soon(() => expect(seen.uids('added')).toHaveLength(1));
    expect(seen.uids('removed')).toEqual([uids[0]]);
    expect(seen.flags()).toEqual(new Map([[uids[1], ['\\Seen']]]));
    expect(await subjectsOf(folder)).toEqual(['b', 'c', 'd']);
  });

  it.each(['cutBefore', 'cutAfter', 'silenceAt'] as const)(
    'repeats a read and a flag change: %s',
    async (fault) => {
      const { proxy, folder, uids, other } = await start(fault === 'silenceAt' ? 1000 : undefined);
      proxy[fault] = /FETCH/;
      expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c']);
      proxy[fault] = /STORE/;
      await folder.changeFlags([uids[1]], SEEN);
      expect(proxy.connections).toBeGreaterThanOrEqual(3);
      expect(await flagsOf(other.folder)).toEqual([[], ['\\Seen'], []]);
    },
  );

  it('goes on with a long message from where it was', async () => {
    const text = `Subject: long\r\n\r\n${Array.from({ length: 200_000 }, (_, line) => `${line}\r\n`).join('')}`;
    const { proxy, folder, uids } = await openThroughProxy(dovecot(), [{ content: Buffer.from(text) }]);
    proxy.cutAfter = /<[1-9]/;
    expect((await readSection(folder, uids[0])) === text).toBe(true);
    expect([proxy.connections, proxy.sent(/<0\./).length]).toEqual([2, 1]);
  });

  it('keeps flag changes through an outage, and sends them in order', async () => {
    const { proxy, folder, uids, other } = await start();
    await folder.flags(uids);
    proxy.down = true;
    proxy.cut();
    await expectFailure(folder.changeFlags(uids, SEEN), 'network', /will be sent when it is back$/);
    await expectFailure(folder.changeFlags([uids[0]], { remove: ['\\Seen'] }), 'network');
    await expectFailure(folder.checkpoint(), 'network', /have not been saved$/);
    expect(await flagsOf(folder)).toEqual([[], ['\\Seen'], ['\\Seen']]);
    proxy.down = false;
    await soon(async () => {
      await other.folder.check();
      expect(await flagsOf(other.folder)).toEqual([[], ['\\Seen'], ['\\Seen']]);
    });
  });

  it('says at closing that flag changes were not saved', async () => {
    const { proxy, store, folder, uids } = await start();
    proxy.down = true;
    proxy.cut();
    await expectFailure(folder.changeFlags(uids, SEEN), 'network');
    await expectFailure(store.close(), 'network', /have not been saved$/);
  });

  it('never applies a waiting change to a renumbered folder', async () => {
    const { proxy, store, name, other } = await start();
    const makeBox = async () => {
      await other.store.create(other.name('box'));
      await other.store.append(other.name('box'), letters('a'));
    };
    await makeBox();
    const box = await store.open(name('box'));
    const seen = recordEvents(box);
    proxy.down = true;
    proxy.cut();
    await expectFailure(box.changeFlags([1], DELETE), 'network');
    await other.store.remove(other.name('box'));
    await makeBox();
    proxy.down = false;
    await soon(() => expect(seen.events).toEqual([{ type: 'reset' }]));
    await expectFailure(box.checkpoint(), 'stale');
    expect(proxy.sent(/STORE/)).toEqual([]);
  });

  it('never repeats an append, a copy or an expunge', async () => {
    const { proxy, store, name, folder, uids } = await start();
    await store.create(name('kept'));
    proxy.cutAfter = /APPEND/;
    await expectFailure(store.append(name('kept'), [letter('d')]), 'network', /may be there$/);
    proxy.cutAfter = /COPY/;
    await expectFailure(folder.copyTo!([uids[0]], name('kept')), 'network', /may be there$/);
    await folder.changeFlags([uids[0]], DELETE);
    proxy.cutAfter = /EXPUNGE/;
    await expectFailure(folder.expunge(), 'network', /may or may not/);
    await folder.check();
    expect(proxy.sent(/APPEND|COPY|EXPUNGE/)).toHaveLength(3);
    expect(await subjectsOf(folder)).toEqual(['b', 'c']);
    expect(await subjectsOf(await store.open(name('kept')))).toEqual(['d', 'a']);
  });

  it('finds out that an idle link is dead before it trusts it with an append', async () => {
    const { proxy, store, name } = await start(1000);
    await soon(() => expect(proxy.commands.at(-1)).toBe('IDLE'));
    proxy.silence();
    await store.append(name(), letters('d'));
    expect(await store.status(name())).toMatchObject({ messages: 4 });
  });

  it('lets go of a cancelled call, and of the search that it started', async () => {
    const { proxy, folder } = await start(600_000);
    const controller = new AbortController();
    proxy.silenceAt = /SEARCH/;
    const searching = folder.native!.search({ type: 'body', text: 'x' }, controller.signal);
    await soon(() => expect(proxy.silenceAt).toBeNull());
    controller.abort();
    await expectFailure(searching, 'cancelled');
    expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c']);
  });

  it('fails the calls that are waiting together, and closes while the link is silent', async () => {
    const { proxy, store, folder } = await start(600_000);
    proxy.down = true;
    proxy.cut();
    await Promise.all(Array.from({ length: 20 }, () => expectFailure(folder.check(), 'network')));
    expect(proxy.connections).toBeLessThan(10);
    proxy.down = false;
    await folder.check();
    proxy.silence();
    await store.close();
    await soon(() => expect(proxy.openConnections()).toBe(0));
  });
});
