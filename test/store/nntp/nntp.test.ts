import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { DriverContext } from '../../../src/store/contract.js';
import { search } from '../../../src/store/query/search.js';
import { lacks } from '../../support/peers.js';
import {
  expectFailure,
  flagsOf,
  letters,
  readSection,
  recordEvents,
  subjectsOf,
  uidsOf,
} from '../contract/harness.js';
import { passwords, startClient, startLineProxy } from '../line-protocol/support.js';
import { newHierarchy, useNewsServer } from './support.js';

const DELETE = { add: ['\\Deleted'] };
const articles = (...subjects: string[]) => letters(...subjects).map(({ content }) => content);

it('names nntp-server when a group has no server', async () => {
  await expectFailure(startClient().open('#news.comp.mail'), 'config', /nntp-server/);
});

describe.skipIf(lacks('inn2', 'openssl'))('NNTP', () => {
  const server = useNewsServer();

  /** A group with a, b, c and d as its articles 3, 4, 7 and 8. */
  async function start(context: Partial<DriverContext> = {}) {
    const group = `${newHierarchy()}.talk`;
    server().post(group, articles('a', 'b'), 3);
    server().post(group, articles('c', 'd'), 7);
    const proxy = await startLineProxy(server().port);
    const client = startClient(context);
    const host = `127.0.0.1:${proxy.port}/nntp/notls`;
    return {
      group,
      proxy,
      client,
      host,
      name: `{${host}}#news.${group}`,
      newsrc: join(client.home, '.newsrc'),
    };
  }

  it('opens a group by each of its names, with or without TLS', async () => {
    const { group, host, name } = await start();
    const client = startClient({ newsServer: `127.0.0.1:${server().tlsPort}/ssl/novalidate-cert` });
    for (const each of [name, `{${host}}${group}`, `#news.${group}`]) {
      expect(await uidsOf(await client.open(each))).toEqual([3, 4, 7, 8]);
    }
    await expectFailure(client.open(`#news.${group}\r\nQUIT`), 'usage');
  });

  it('asks for the overview of only the rows wanted', async () => {
    const { client, name } = await start();
    const folder = await client.open(name);
    expect((await folder.summaries([8, 3, 4])).map(({ header }) => header.text('subject'))).toEqual([
      'd',
      'a',
      'b',
    ]);
    expect(client.sent(/OVER|HEAD/)).toEqual(['OVER 3-4', 'OVER 8']);
  });

  it('searches fields that no overview has', async () => {
    const { client, name } = await start();
    const folder = await client.open(name);
    await subjectsOf(folder);
    expect(Array.from(await search(folder, { type: 'header', field: 'To', text: 'bob' }))).toEqual([
      3, 4, 7, 8,
    ]);
  });

  it.each([/^(CAPA|OVER|LISTGROUP|LIST ACTIVE)/, /^(CAPA|X?OVER|LISTGROUP|XHDR)/])(
    'works on a server without %s',
    async (unknown) => {
      const { client, name, proxy, group } = await start();
      proxy.unknown = unknown;
      const folder = await client.open(name);
      expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c', 'd']);
      expect(await uidsOf(folder)).toEqual([3, 4, 7, 8]);
      expect(client.sent(/MODE/)).toEqual(['MODE READER']);
      expect(await client.at(name).store.list(folder.name)).toMatchObject([{ path: `#news.${group}` }]);
    },
  );

  it('drops an article that has expired, once', async () => {
    const { client, name, group } = await start();
    const folder = await client.open(name);
    const seen = recordEvents(folder);
    server().remove(group, 8);
    await expectFailure(readSection(folder, 8), 'not-found');
    await folder.check();
    expect(seen.events).toEqual([{ type: 'removed', uids: [8] }]);
    expect(await uidsOf(await client.open(name))).toEqual([3, 4, 7]);
  });

  it('goes stale when the group is numbered afresh', async () => {
    const { client, name, proxy } = await start();
    const folder = await client.open(name);
    proxy.onAnswer = (chunk) => chunk.replace(/^211 \d+ \d+ \d+/, '211 2 1 2');
    await expectFailure(folder.check(), 'stale');
  });

  it('reads from the right group when two share a link that is cut', async () => {
    const { client, name, proxy, group } = await start();
    server().post(`${group}.other`, articles('other'), 3);
    const [folder, other] = [await client.open(name), await client.open(`${name}.other`)];
    proxy.cutAfter = /^ARTICLE/;
    expect(await readSection(folder, 3, 'TEXT')).toBe('About a.\r\n');
    proxy.onAnswer = () => ((proxy.onAnswer = (chunk) => chunk), '400 Idle for too long\r\n');
    expect(await readSection(other, 3, 'TEXT')).toBe('About other.\r\n');
  });

  describe('logging in', () => {
    const closed = useNewsServer({ needsLogIn: true });

    it('happens at once for /user, and otherwise only for a group that needs it', async () => {
      const credentials = passwords(server().user, 'wrong', server().password);
      const { client, name, host, group } = await start({ credentials });
      server().post('private.talk', articles('secret'));
      await client.open(name);
      expect(credentials.asked).toBe(0);
      await client.open(`{${host}/user=reader}${group}`);
      expect(credentials.asked).toBe(2);
      expect(await subjectsOf(await client.open(`{${host}}private.talk`))).toEqual(['secret']);
      expect(client.trace.join()).not.toContain(server().password);
    });

    it('happens when the server asks, unless that is unsafe or unwanted', async () => {
      closed().post('talk', articles('a'));
      const client = startClient({ credentials: passwords(closed().user, closed().password) });
      const open = (flags: string) => client.open(`{127.0.0.1:${closed().port}/nntp${flags}}talk`);
      await expectFailure(open('/notls/secure'), 'tls', /unencrypted/);
      await expectFailure(open('/notls/anonymous'), 'permission');
      expect(client.sent(/AUTHINFO/)).toEqual([]);
      expect(await subjectsOf(await open('/novalidate-cert'))).toEqual(['a']);
    });
  });

  describe('.newsrc', () => {
    it('shows read articles as deleted, and keeps D and U', async () => {
      const { client, name, group, newsrc } = await start();
      const before = `options -n\nfirst: 1-9\n${group}: 1-4\nlast! 5\n`;
      writeFileSync(newsrc, before);
      const folder = await client.open(name);
      expect(await flagsOf(folder)).toEqual([['\\Deleted'], ['\\Deleted'], [], []]);
      expect(await client.at(name).store.status(folder.name)).toMatchObject({ messages: 4, unseen: 2 });
      await folder.changeFlags([7], DELETE);
      await folder.changeFlags([3], { remove: ['\\Deleted'] });
      await folder.close();
      expect(readFileSync(newsrc, 'utf8')).toBe(before.replace('1-4', '1-2,4-7'));
      expect(readFileSync(`${newsrc}.old`, 'utf8')).toBe(before);
    });

    it('loses nothing when two programs write it', async () => {
      const { client, name, group, newsrc } = await start();
      const [mine, theirs] = [await client.open(name), await startClient({}, client.home).open(name)];
      await mine.changeFlags([3], DELETE);
      await theirs.changeFlags([8], DELETE);
      await Promise.all([
        mine.checkpoint(),
        theirs.checkpoint(),
        client.at(name).store.setSubscribed(mine.name, true),
      ]);
      expect(readFileSync(newsrc, 'utf8')).toBe(`${group}: 1-3,8\n`);
      await theirs.changeFlags([3], { remove: ['\\Deleted'] });
      await theirs.close();
      const seen = recordEvents(mine);
      await mine.check();
      expect(seen.flags().get(3)).toEqual([]);
    });

    it('hides expunged articles only until the next opening', async () => {
      const { client, name } = await start();
      const folder = await client.open(name);
      await folder.changeFlags([4, 8], DELETE);
      expect(await folder.expunge([3, 8])).toEqual([8]);
      await folder.check();
      expect(await uidsOf(folder)).toEqual([3, 4, 7]);
      expect(await flagsOf(await client.open(name))).toEqual([[], ['\\Deleted'], [], ['\\Deleted']]);
    });

    it.each([
      [
        'UTF-16',
        (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le'),
        (text: string) => Buffer.from(text),
      ],
      ['Latin-1', (text: string) => Buffer.from(text, 'latin1'), undefined],
      ['CRLF', (text: string) => Buffer.from(text.replaceAll('\n', '\r\n')), undefined],
      ['CR', (text: string) => Buffer.from(text.replaceAll('\n', '\r')), undefined],
    ])('is read and changed in %s, at newsrc-path', async (_, encode, written) => {
      const { client, name, host, group } = await start({ newsrcPath: '~/news' });
      const path = join(client.home, 'news');
      writeFileSync(path, encode(`z.café: 1\n${group} ! 8, 1 - 3\n`));
      const { store, name: all } = client.at(`{${host}}*`);
      await store.setSubscribed(client.at(name).name, true);
      expect((await store.list(all, { subscribedOnly: true })).map((entry) => entry.path)).toEqual([
        'z.café',
        group,
      ]);
      expect(readFileSync(path)).toEqual((written ?? encode)(`z.café: 1\n${group}: 1-3,8\n`));
      await expectFailure(store.setSubscribed(client.at(`${name}.typo`).name, true), 'not-found');
    });
  });
});
