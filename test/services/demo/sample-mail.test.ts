import { simpleParser } from 'mailparser';
import { expect, it } from 'vitest';
import { sampleMail } from '../../../src/services/demo/sample-mail.js';

const now = new Date('2026-03-14T09:00:00Z');
const samples = await sampleMail({ name: 'Robin Hale', address: 'robin@example.org' }, now);
const messages = await Promise.all(samples.map(({ content }) => simpleParser(content)));

it('is dated in order, up to now', () => {
  const times = samples.map(({ received }) => received.getTime());
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(times.at(-1)).toBeLessThan(now.getTime());
  expect(messages.map(({ date }) => date.getTime())).toEqual(times);
});

it('ends with a run of unseen mail that the welcome note starts', () => {
  const first = samples.findIndex(({ flags }) => !flags.includes('\\Seen'));
  expect(messages[first].text).toMatch(/^Welcome to Pinyon, Robin!/);
  expect(samples.slice(first).filter(({ folder, flags }) => folder !== 'INBOX' || flags.length > 0)).toEqual(
    [],
  );
});

it('has threads whose parents come earlier', () => {
  const identifiers = messages.map(({ messageId }) => messageId);
  expect(new Set(identifiers).size).toBe(messages.length);
  const replies = messages.filter(({ subject }) => subject.startsWith('Re: '));
  expect(replies.length).toBeGreaterThan(0);
  for (const reply of replies)
    expect(identifiers.slice(0, messages.indexOf(reply))).toContain(reply.inReplyTo);
});

it('has readable text, and only addresses reserved for examples', () => {
  for (const { text, from, to, cc, replyTo } of messages) {
    expect(text).toMatch(/^[^{\ufffd]+$/);
    for (const { address } of [from, to, cc, replyTo].flatMap((field) => field?.value ?? [])) {
      expect(address).toMatch(/[@.]example\.(org|com|net)$/);
    }
  }
});
