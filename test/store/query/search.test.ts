import { expect, it } from 'vitest';
import { search } from '../../../src/store/query/search.js';
import type { SearchKey } from '../../../src/store/query/types.js';
import { MailError } from '../../../src/system/errors.js';
import { expectFailure } from '../contract/harness.js';
import { folderOf, mail } from './support.js';

const flag = (name: string): SearchKey => ({ type: 'flag', flag: name });
const body = (text: string): SearchKey => ({ type: 'body', text });
const subject = (text: string): SearchKey => ({ type: 'header', field: 'Subject', text });
const not = (key: SearchKey): SearchKey => ({ type: 'not', key });
const day = { year: 2024, month: 3, day: 5 };

const sample = () =>
  folderOf(
    [
      mail('Subject: =?iso-8859-1?q?Caf=E9?=\nDate: 5 Mar 2024 23:30 -0800', 'alpha\n', {
        flags: ['\\Seen'],
      }),
      mail(
        'Subject: two\nX-Tag: one\nX-Tag: two\nContent-Transfer-Encoding: base64',
        `${btoa('hidden beta')}\n`,
        {
          flags: ['Work'],
          received: new Date(2024, 2, 5, 23, 59),
        },
      ),
      mail('Subject: three\nDate: 6 Mar 2024 00:30 +0900', 'Ünïcode ΣΟΦΟΣ\n', {
        received: new Date(2024, 2, 6),
      }),
    ],
    10,
  );

it.each<[SearchKey, number[]]>([
  [{ type: 'and', keys: [] }, [10, 20, 30]],
  [{ type: 'or', keys: [] }, []],
  [flag('work'), [20]],
  [not(flag('\\Seen')), [20, 30]],
  [subject('CAFÉ'), [10]],
  [subject('iso-8859'), []],
  [{ type: 'header', field: 'x-tag', text: 'TWO' }, [20]],
  [{ type: 'header', field: 'x-tag', text: '' }, [20]],
  [body('N BETA'), [20]],
  [body('u\u0308nïcode σοφος'), [30]],
  [body('three'), []],
  [{ type: 'text', text: 'subject: three' }, [30]],
  [{ type: 'sent', relation: 'on', day }, [10]],
  [{ type: 'sent', relation: 'since', day }, [10, 30]],
  [{ type: 'received', relation: 'on', day }, [20]],
  [{ type: 'received', relation: 'before', day }, [10]],
  [{ type: 'larger', size: 73 }, [20]],
  [{ type: 'smaller', size: 73 }, [30]],
  [{ type: 'uid', set: [[15, Infinity]] }, [20, 30]],
  [{ type: 'number', set: [[2, 2]] }, [20]],
  [{ type: 'or', keys: [body('alpha'), not(subject('e'))] }, [10, 20]],
])('finds %j', async (key, uids) => {
  expect([...(await search(sample(), key))]).toEqual(uids);
});

it('reads no more of a message than it takes to decide', async () => {
  const folder = sample();
  await search(folder, not(flag('\\Seen')));
  expect(folder.asked.splice(0)).toEqual(['flags 10,20,30']);
  await search(folder, { type: 'and', keys: [body('a'), body('b'), subject('two'), not(flag('\\Seen'))] });
  expect(folder.asked).toEqual(['flags 10,20,30', 'summaries 20,30', 'read 20']);
});

it('takes a key nested to any depth', async () => {
  let key = flag('Work');
  for (let depth = 0; depth < 50_000; depth++) key = { type: 'or', keys: [not(not(key))] };
  expect([...(await search(sample(), key))]).toEqual([20]);
});

it('passes over a message that is removed meanwhile', async () => {
  const folder = sample();
  const read = folder.read.bind(folder);
  folder.read = (uid, section) => {
    if (uid === 20) throw new MailError('not-found', 'Gone');
    return read(uid, section);
  };
  expect([...(await search(folder, not(body('alpha'))))]).toEqual([30]);
});

it('stops part-way when cancelled', async () => {
  const folder = folderOf(Array(100_000).fill(mail('Subject: a')));
  const stop = new AbortController();
  setImmediate(() => stop.abort());
  await expectFailure(search(folder, subject('b'), stop.signal), 'cancelled');
  expect(folder.asked.length).toBeLessThan(100);
});
