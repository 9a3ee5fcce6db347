import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { DriverContext } from '../../../src/store/contract.js';
import { reconcile } from '../../../src/store/pop3/ledger.js';
import { lacks } from '../../support/peers.js';
import { expectFailure, flagsOf, letters, readSection, subjectsOf, uidsOf } from '../contract/harness.js';
import { useDovecot } from '../imap/account.js';
import { passwords, startClient, startLineProxy } from '../line-protocol/support.js';
import { deliver, filesOnServer } from './support.js';

const DELETE = { add: ['\\Deleted'] };

describe.skipIf(lacks('dovecot-pop3d', 'openssl'))('POP3', () => {
  const dovecot = useDovecot({ protocol: 'pop3' });

  async function start(context: Partial<DriverContext> = {}) {
    const user = dovecot().newUser();
    deliver(dovecot(), user, letters('a', 'b', 'c'));
    const proxy = await startLineProxy(dovecot().port);
    const credentials = passwords(user, dovecot().password);
    const client = startClient({ credentials, ...context });
    const inbox = `{127.0.0.1:${proxy.port}/pop3/notls}`;
    const files = () => filesOnServer(dovecot(), user);
    const nextRun = () => startClient({ credentials }, client.home).open(inbox);
    const ledgerPath = () => join(client.home, 'state/pop3', readdirSync(join(client.home, 'state/pop3'))[0]);
    return {
      user,
      proxy,
      client,
      inbox,
      files,
      nextRun,
      ledgerPath,
      kept: () => Object.keys(files()).sort(),
    };
  }

  describe('logging in', () => {
    it.each([
      ['port', '', 'with'],
      ['port', '/tryssl', 'with'],
      ['port', '/notls', 'without'],
      ['tlsPort', '/ssl', 'with'],
      ['tlsPort', '/tryssl', 'with'],
    ] as const)('connects to its %s under "%s" %s TLS', async (port, flag, how) => {
      const { client } = await start();
      const folder = await client.open(`{127.0.0.1:${dovecot()[port]}/pop3/novalidate-cert${flag}}`);
      expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c']);
      expect(client.log).toEqual([expect.stringContaining(`${how} TLS`)]);
    });

    it.each([
      ['port', ''],
      ['tlsPort', '/tryssl'],
    ] as const)('refuses a self-signed certificate on its %s', async (port, flag) => {
      const { client } = await start();
      await expectFailure(client.open(`{127.0.0.1:${dovecot()[port]}/pop3${flag}}`), 'tls', /self-signed/);
    });

    it('tries again after a wrong password, and traces no secret or message text', async () => {
      const { inbox, user } = await start();
      await expectFailure(
        startClient({ credentials: passwords(user, 'no') }).open(inbox),
        'auth',
        /wrong user/,
      );
      const client = startClient({ credentials: passwords(user, 'no', dovecot().password) });
      const folder = await client.open(inbox);
      expect(await readSection(folder, 1, 'TEXT')).toBe('About a.\r\n');
      expect(client.sent(/./).slice(0, 5)).toEqual(['CAPA', 'AUTH PLAIN', '***', 'AUTH PLAIN', '***']);
      expect(client.trace.join()).not.toMatch(/About|sesame/);
    });

    it("opens another user's mail with /authuser", async () => {
      const { client, inbox } = await start();
      const folder = await client.open(inbox.replace('}', `/authuser=${dovecot().masterUser}}`));
      expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c']);
    });
  });

  it('fetches the header of only the rows asked, and a message once', async () => {
    const { client, inbox } = await start();
    const folder = await client.open(inbox);
    await folder.summaries([2]);
    await folder.summaries([2]);
    await folder.structure(3);
    await readSection(folder, 3, '1');
    expect(client.sent(/TOP|RETR/)).toEqual(['TOP 2 0', 'RETR 3']);
  });

  it('has only an inbox, and takes no mail', async () => {
    const { client, inbox } = await start();
    const { store, name } = client.at(inbox);
    expect((await store.list(client.at(`${inbox}*`).name)).map(({ path }) => path)).toEqual(['INBOX']);
    await expectFailure(client.open(`${inbox}other`), 'not-found');
    await expectFailure(store.append(name, letters('d')), 'unsupported');
  });

  it.each([/^(CAPA|UIDL)/, /^(CAPA|TOP)/, /^(CAPA|UIDL|TOP)/])(
    'works on a server without %s',
    async (unknown) => {
      const { client, inbox, proxy, files, nextRun, kept } = await start();
      proxy.unknown = unknown;
      const folder = await client.open(inbox);
      await folder.changeFlags([2], { add: ['\\Seen'] });
      await folder.changeFlags([3], DELETE);
      await client.close();
      rmSync(files().a);
      const again = await nextRun();
      expect([await uidsOf(again), await subjectsOf(again)]).toEqual([
        [2, 3],
        ['b', 'c'],
      ]);
      expect(await flagsOf(again)).toEqual([['\\Seen'], ['\\Deleted']]);
      await again.expunge();
      expect(kept()).toEqual(['b']);
    },
  );

  describe('deleting', () => {
    it('sends no DELE on checking or closing', async () => {
      const { client, inbox, kept } = await start();
      const folder = await client.open(inbox);
      await folder.changeFlags([1, 2, 3], DELETE);
      await folder.check();
      await client.close();
      expect([client.sent(/DELE/), kept()]).toEqual([[], ['a', 'b', 'c']]);
    });

    it('finds the message again when the numbers moved while the link was down', async () => {
      const { client, inbox, proxy, files, kept } = await start();
      const folder = await client.open(inbox);
      await folder.changeFlags([2], DELETE);
      rmSync(files().a);
      proxy.cutBefore = /^QUIT/;
      expect(await folder.expunge()).toEqual([2]);
      expect([client.sent(/DELE/), kept()]).toEqual([['DELE 2', 'DELE 1'], ['c']]);
    });

    it('deletes nothing more when the answer to QUIT is lost', async () => {
      const { client, inbox, proxy, kept } = await start();
      const folder = await client.open(inbox);
      await folder.changeFlags([1], DELETE);
      proxy.cutAfter = /^QUIT/;
      expect(await folder.expunge()).toEqual([1]);
      expect([client.sent(/DELE/), kept()]).toEqual([['DELE 1'], ['b', 'c']]);
    });

    it.each(['refused', 'cancelled', 'closed'] as const)('deletes nothing when %s halfway', async (code) => {
      const { client, inbox, proxy, kept } = await start();
      const folder = await client.open(inbox);
      await folder.changeFlags([1, 2], DELETE);
      const stop = new AbortController();
      proxy.onCommand = (command) => {
        if (command !== 'DELE 2') return command;
        if (code === 'refused') return 'DELE 99';
        if (code === 'cancelled') stop.abort();
        else void client.close();
        return code === 'cancelled' ? command : null;
      };
      await expectFailure(folder.expunge(undefined, stop.signal), code);
      await client.at(inbox).store.close();
      expect([client.sent(/QUIT/), kept()]).toEqual([[], ['a', 'b', 'c']]);
    });

    it('never says QUIT after reading to a server that would remove what was read', async () => {
      const { client, inbox, proxy } = await start();
      proxy.onAnswer = (chunk) => chunk.replace('UIDL\r\n', 'UIDL\r\nEXPIRE 0\r\n');
      const folder = await client.open(inbox);
      await readSection(folder, 1);
      await folder.changeFlags([2], DELETE);
      await folder.expunge();
      await readSection(folder, 3);
      await client.close();
      expect(client.sent(/UIDL|RETR|DELE|QUIT/).join()).toBe('UIDL,RETR 1,UIDL,DELE 2,QUIT,UIDL,RETR 2');
    });
  });

  describe('a lost link', () => {
    it('is made again after a cut or silence', async () => {
      const { client, inbox, proxy } = await start({ timeoutMs: 1500 });
      const folder = await client.open(inbox);
      proxy.cut();
      expect(await readSection(folder, 1, 'TEXT')).toBe('About a.\r\n');
      proxy.onCommand = () => ((proxy.onCommand = (command) => command), null);
      expect(await readSection(folder, 2, 'TEXT')).toBe('About b.\r\n');
      expect(client.log).toContainEqual(expect.stringContaining('stopped answering'));
    });

    it('never gives another message for one that went meanwhile', async () => {
      const { client, inbox, files } = await start();
      const folder = await client.open(inbox);
      rmSync(files().a);
      await expectFailure(readSection(folder, 1), 'not-found');
      expect(await readSection(folder, 2, 'TEXT')).toBe('About b.\r\n');
    });

    it('is not ended early to look for mail on a server with a log-in delay', async () => {
      const { client, inbox, proxy } = await start();
      proxy.onAnswer = (chunk) => chunk.replace('UIDL\r\n', 'UIDL\r\nLOGIN-DELAY 900\r\n');
      await (await client.open(inbox)).check();
      expect(client.sent(/AUTH/)).toHaveLength(1);
    });
  });

  describe('the state file', () => {
    it('starts afresh under a new validity when damaged', async () => {
      const { client, inbox, nextRun, ledgerPath } = await start();
      const { uidValidity } = await client.open(inbox);
      writeFileSync(ledgerPath(), readFileSync(ledgerPath()).subarray(0, 90));
      const again = await nextRun();
      expect(again.uidValidity).not.toBe(uidValidity);
      expect(await subjectsOf(again)).toEqual(['a', 'b', 'c']);
    });

    it('is left alone when a newer version wrote it, and the mail can still be read', async () => {
      const { client, inbox, nextRun, ledgerPath } = await start();
      await client.open(inbox);
      writeFileSync(ledgerPath(), '{"version":2}');
      const again = await nextRun();
      await again.check();
      expect([again.readOnly, again.readOnlyReason]).toEqual([true, expect.stringContaining('newer')]);
      expect(await subjectsOf(again)).toEqual(['a', 'b', 'c']);
      expect(readFileSync(ledgerPath(), 'utf8')).toBe('{"version":2}');
    });
  });
});

describe('giving UIDs', () => {
  const uidsFor = (...lists: [ids: string[], listedAt: number][]) => {
    const ledger = { uidValidity: 1, uidNext: 1, messages: [] };
    return lists.map(([ids, listedAt]) =>
      reconcile(ledger, ids, listedAt)
        .map(({ uid }) => uid)
        .join(),
    );
  };

  it('gives a new one to a copy whose twin has gone', () => {
    const now = Infinity;
    expect(uidsFor([['x', 'x', 'y'], now], [['x', 'x', 'y'], now], [['x', 'y'], now])).toEqual([
      '1,2,3',
      '1,2,3',
      '4,3',
    ]);
  });

  it('keeps an entry that is newer than the list', () => {
    expect(uidsFor([['x', 'y'], Infinity], [['x'], 0], [['x', 'y'], Infinity])).toEqual(['1,2', '1', '1,2']);
  });
});
