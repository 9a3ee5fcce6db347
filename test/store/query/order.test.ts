import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { NativeQueries } from '../../../src/store/contract.js';
import { baseSubject } from '../../../src/store/query/base-subject.js';
import { search } from '../../../src/store/query/search.js';
import { slicedSort } from '../../../src/store/query/sliced-sort.js';
import { sort } from '../../../src/store/query/sort.js';
import { thread } from '../../../src/store/query/thread.js';
import { Slices } from '../../../src/system/slices.js';
import { expectFailure } from '../contract/harness.js';
import { folderOf, mail, showThreads } from './support.js';

/** `b<a` is the message b, whose references are a. Anything after a space is its subject. */
function post(description: string) {
  const [ids, ...words] = description.split(' ');
  const [id, ...references] = ids.split('<').map((each) => `<${each}@x>`);
  return mail(
    `Message-ID: ${id}\nReferences: ${references.reverse().join(' ')}\nSubject: ${words.join(' ')}`,
  );
}

it.each([
  ['Re: re:FWD:  Fw [2]: Plan\t B (fwd) (FWD) ', 'PLAN B', true],
  ['[list] Re: [list] plan', 'PLAN', true],
  ['[list] plan', 'PLAN', false],
  ['[a] [b]', '[B]', false],
  ['[Fwd: Re: plan (fwd)]', 'PLAN', true],
  ['Re:', '', true],
  ['Reply: plan', 'REPLY: PLAN', false],
])('takes the base of the subject %j', (subject, key, isReplyOrForward) => {
  expect(baseSubject(subject)).toEqual({ key, isReplyOrForward });
});

it('sorts long lists as the built-in sort does', async () => {
  const items = fc.sample(fc.nat(50), 9001).map((value, index) => ({ value, index }));
  const compare = (a: { value: number }, b: { value: number }) => a.value - b.value;
  expect(await slicedSort(items, compare, new Slices(undefined))).toEqual(items.toSorted(compare));
});

it('sorts by several keys, with ties in folder order even when reversed', async () => {
  const folder = folderOf([
    mail('Subject: b', '', { received: new Date(3000) }),
    mail('Subject: Re: Á', '', { received: new Date(1900) }),
    mail('Subject: B', '', { received: new Date(1100) }),
    mail('Subject: 😀'),
    mail('Subject: \ufffc'),
  ]);
  expect([...(await sort(folder, [{ field: 'subject', reverse: true }]))]).toEqual([4, 5, 1, 3, 2]);
  expect([...(await sort(folder, [{ field: 'subject' }, { field: 'date' }]))]).toEqual([2, 3, 1, 5, 4]);
  expect([...(await sort(folder, [{ field: 'arrival' }]))]).toEqual([4, 5, 2, 3, 1]);
});

describe('threading by references', () => {
  it.each([
    ['replies', ['a', 'b<a', 'c<a', 'd<b<a'], '(1 (2 4)(3))'],
    ['a missing link', ['a', 'c<b<a'], '(1 2)'],
    ['a missing parent', ['b<a', 'c<a', 'e<d'], '((1)(2))(3)'],
    ['a duplicate id', ['a', 'a', 'b<a'], '(1 3)(2)'],
    ['a loop', ['a<b', 'b<c', 'c<a', 'd<d'], '(3 2 1)(4)'],
    ['a parent that others got wrong', ['a', 'z', 'c<b<z', 'b<a'], '(1 4 3)(2)'],
    ['one subject', ['a Re: x', 'b x', 'c y', 'd y', 'e Re: y'], '(2 1)((3)(4)(5))'],
    ['nothing', [], ''],
  ])('copes with %s', async (_, posts, expected) => {
    expect(showThreads(await thread(folderOf(posts.map(post)), 'references'))).toBe(expected);
  });

  it.each([
    ['in order', (index: number) => index],
    ['backwards', (index: number) => 49_999 - index],
    ['in swapped pairs', (index: number) => index ^ 1],
  ])('follows a thread 50,000 deep that came %s', async (_, depthOf) => {
    const posts = Array.from({ length: 50_000 }, (_, index) =>
      post(`${depthOf(index)}<${depthOf(index) - 1}`),
    );
    const { uids, depths } = await thread(folderOf(posts), 'references');
    expect(uids).toHaveLength(50_000);
    expect(uids.every((uid, index) => depths[index] === index && depthOf(uid - 1) === index)).toBe(true);
  });

  it('shows every message once, however tangled the references', async () => {
    const ids = fc.array(fc.nat(8), { minLength: 1, maxLength: 5 }).map((each) => each.join('<'));
    const posts = fc.array(fc.tuple(ids, fc.constantFrom('', 'x', 'Re: x')), { maxLength: 25, size: 'max' });
    await fc.assert(
      fc.asyncProperty(posts, async (all) => {
        const { uids } = await thread(folderOf(all.map((parts) => post(parts.join(' ')))), 'references');
        expect([...uids.filter(Boolean).sort()]).toEqual(all.map((_, index) => index + 1));
      }),
    );
  });
});

it('threads by subject', async () => {
  const folder = folderOf(['a Re: x', 'b y', 'c x', 'd X'].map(post));
  expect(showThreads(await thread(folder, 'orderedsubject'))).toBe('(1 (3)(4))(2)');
});

it('asks the server first, and works alone when it cannot answer', async () => {
  const answers = async (uids: Uint32Array | null) => {
    const native: NativeQueries = {
      search: async () => uids,
      sort: async () => uids,
      thread: async () => uids && { uids, depths: Uint32Array.of(0) },
    };
    const folder = Object.assign(folderOf([post('a')]), { native });
    return [
      ...(await search(folder, { type: 'and', keys: [] })),
      ...(await sort(folder, [{ field: 'size' }])),
      ...(await thread(folder, 'references')).uids,
    ];
  };
  expect(await answers(Uint32Array.of(7))).toEqual([7, 7, 7]);
  expect(await answers(null)).toEqual([1, 1, 1]);
});

it('stops sorting and threading part-way when cancelled', async () => {
  const folder = folderOf(Array(100_000).fill(post('a x')));
  const stop = new AbortController();
  setImmediate(() => stop.abort());
  await Promise.all([
    expectFailure(sort(folder, [{ field: 'subject' }], stop.signal), 'cancelled'),
    expectFailure(thread(folder, 'references', stop.signal), 'cancelled'),
  ]);
});
