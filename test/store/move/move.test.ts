import { symlinkSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { MailError } from '../../../src/system/errors.js';
import { freePorts } from '../../support/dovecot.js';
import { lacks } from '../../support/peers.js';
import { expectFailure, flagsOf, letter, letters, recordEvents, subjectsOf } from '../contract/harness.js';
import { passwordOf, useDovecot } from '../imap/account.js';
import { name } from '../local/support.js';
import { deliver, filesOnServer } from '../pop3/support.js';
import { allStores } from './support.js';

describe('#move', () => {
  it('moves mail in at opening and at each check, making the destination and sparing deleted mail', async () => {
    const { make, add, open, subjects } = allStores();
    await make('spool', [letter('a', { flags: ['\\Flagged'] }), letter('old', { flags: ['\\Deleted'] })]);
    const folder = await open('#move+spool+#mh/a+b');
    expect(await flagsOf(folder)).toEqual([['\\Flagged']]);
    const seen = recordEvents(folder);
    await add('spool', letters('b'));
    await Promise.all([folder.check(), folder.check()]);
    expect(seen.uids('added')).toEqual([2]);
    expect([await subjects('spool'), await subjects('Mail/a+b')]).toEqual([['old'], ['a', 'b']]);
  });

  it('moves nothing for a reader, or once closed', async () => {
    const { make, add, open, stores, fingerprint, subjects } = allStores();
    await make('mail/spool');
    const closed = await open('#move|mail/spool|mail/box');
    await closed.close();
    await add('mail/spool', letters('a'));
    const before = fingerprint('mail');
    await expectFailure(closed.check(), 'closed');
    const folder = await open('#move|mail/spool|mail/box', { readOnly: true });
    await folder.check();
    const move = name('#move|mail/spool|mail/box');
    expect(await stores.of(move).status(move)).toMatchObject({ messages: 0 });
    expect([fingerprint('mail'), await subjects('mail/spool')]).toEqual([before, ['a']]);
  });

  it('leaves the destination of use while the source is down, and says why once', async () => {
    const { make, open, log } = allStores();
    const [port] = await freePorts(1);
    await make('box', letters('a'));
    const folder = await open(`#move+{127.0.0.1:${port}/pop3}+box`);
    await folder.check();
    expect(await subjectsOf(folder)).toEqual(['a']);
    expect(log.filter((line) => line.startsWith('Cannot move'))).toEqual([
      expect.stringMatching(/connection refused/),
    ]);
  });

  it('keeps mail in the source when the copy fails', async () => {
    const { make, open, stores, subjects, log } = allStores();
    await make('spool', letters('a'));
    vi.spyOn(stores.of(name('box')), 'append').mockRejectedValueOnce(new MailError('io', 'the disk is full'));
    const folder = await open('#move+spool+box');
    expect([await subjects('spool'), log]).toEqual([['a'], [expect.stringMatching(/the disk is full$/)]]);
    await folder.check();
    expect([await subjects('spool'), await subjectsOf(folder)]).toEqual([[], ['a']]);
  });

  it('does not copy again and again from a source that will not let go', async () => {
    const { make, add, open, stores, subjects, log } = allStores();
    await make('#md/spool');
    const folder = await open('#move+spool+box');
    const store = stores.of(name('spool'));
    const openSource = store.open.bind(store);
    vi.spyOn(store, 'open').mockImplementation(async (...given) =>
      Object.assign(await openSource(...given), {
        changeFlags: () => Promise.reject(new MailError('refused', 'no')),
      }),
    );
    await add('spool', letters('a'));
    await folder.check();
    await folder.check();
    expect([await subjects('spool'), await subjectsOf(folder)]).toEqual([['a'], ['a']]);
    expect(log).toEqual([expect.stringMatching(/not trying again/)]);
  });

  it('does not move a folder into itself', async () => {
    const { make, open, at, log } = allStores();
    await make('box', letters('a'));
    symlinkSync(at('box'), at('link'));
    expect(Array.from(await (await open('#move+link+box')).uids())).toEqual([1]);
    expect(log).toEqual([expect.stringMatching(/the same folder/)]);
  });
});

describe.skipIf(lacks('dovecot-imapd', 'dovecot-pop3d')).each(['imap', 'pop3'] as const)(
  '#move from %s',
  (protocol) => {
    const dovecot = useDovecot({ tls: false, protocol });

    it('empties the mailbox on the server', async () => {
      const { open, log } = allStores({ credentials: passwordOf(dovecot()) });
      const user = dovecot().newUser();
      deliver(dovecot(), user, letters('a', 'b'));
      const folder = await open(`#move+{127.0.0.1:${dovecot().port}/${protocol}/notls/user=${user}}+box`);
      deliver(dovecot(), user, letters('c'));
      await folder.check();
      expect(log.filter((line) => line.startsWith('Cannot'))).toEqual([]);
      expect([filesOnServer(dovecot(), user), await subjectsOf(folder)]).toEqual([{}, ['a', 'b', 'c']]);
    });
  },
);
