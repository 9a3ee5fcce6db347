// What we build, as Python's email package reads it.
import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { buildMessage } from '../../../src/message/build/build-message.js';
import { digestOf } from '../../../src/message/build/digest.js';
import { lacks } from '../../support/peers.js';

const READER = `
import email, email.policy, json, sys
message = email.message_from_binary_file(sys.stdin.buffer, policy=email.policy.default)
print(json.dumps([{
  'type': part.get_content_type(),
  'names': part.keys(),
  'fields': {name: str(value) for name, value in part.items()},
  'filename': part.get_filename(),
  'defects': [repr(defect) for defect in part.defects],
} for part in message.walk()]))`;

const from = { name: 'Ann', address: 'ann@example.org' };

function read(message: Buffer) {
  const lines = message.toString('latin1').split('\r\n');
  expect(lines.filter((line) => line.length > 998 || /[\r\n]/.test(line))).toEqual([]);
  const parts = JSON.parse(
    execFileSync('/usr/bin/python3', ['-c', READER], { input: message, encoding: 'utf8' }),
  );
  expect(parts.flatMap(({ defects }) => defects)).toEqual([]);
  return parts;
}

describe.skipIf(lacks('python3'))('another parser', () => {
  it('finds a digest directly under the message', async () => {
    const letters = [
      'Subject: One\n\nKöln\n',
      'Subject: Two\n\n--\n',
      `Subject: Long\n\n${'a'.repeat(2000)}\n`,
    ];
    const content = digestOf(letters.map((letter) => Buffer.from(letter)));
    const attachments = [{ filename: null, type: 'multipart/digest', description: 'Drei Grüße', content }];
    const parts = read(await buildMessage({ from, subject: 'Fwd', text: 'See\n', attachments }));
    const enclosed = ['message/rfc822', 'text/plain'];
    expect(parts.map(({ type }) => type)).toEqual(
      [
        'multipart/mixed',
        'text/plain',
        'multipart/digest',
        enclosed,
        enclosed,
        'application/octet-stream',
      ].flat(),
    );
    expect(parts[2].fields).toMatchObject({
      'Content-Description': 'Drei Grüße',
      'Content-Transfer-Encoding': '8bit',
    });
    expect(parts[6].fields.Subject).toBe('Two');
  });

  it('reads long and international fields back', async () => {
    const [subject, filename] = ['Grüße 日本語 '.repeat(150).trim(), `${'résumé '.repeat(30)}.txt`];
    const newsgroups = Array.from({ length: 100 }, (_, index) => `comp.mail.group${index}`);
    const attachments = [{ filename, content: Buffer.alloc(5000, 'a') }];
    const receipt = [{ name: 'Zoë', address: 'zoe@bücher.example' }];
    const outgoing = { from, subject, newsgroups, dispositionNotificationTo: receipt, attachments };
    const [{ fields }, , file] = read(
      await buildMessage({ ...outgoing, text: 'é'.repeat(3000), flowed: true }),
    );
    expect([fields.Subject, fields.Newsgroups, file.filename]).toEqual([
      subject,
      newsgroups.join(', '),
      filename,
    ]);
    expect(fields['Disposition-Notification-To']).toBe('Zoë <zoe@xn--bcher-kva.example>');
  });

  it.each(['\r\n', '\n', '\r'])('finds no header added by %j in any field', async (lineBreak) => {
    const text = `a${lineBreak}X-Added: b`;
    const people = [{ name: text, address: `${text}@example.org` }];
    const attachments = [
      { filename: text, type: `text/plain; a="${text}"`, description: text, content: Buffer.from('a') },
      {
        filename: null,
        type: 'multipart/digest',
        description: text,
        content: digestOf([Buffer.from('A: b\n\nc\n')]),
      },
    ];
    const message = await buildMessage({
      ...Object.fromEntries(
        ['to', 'cc', 'bcc', 'replyTo', 'dispositionNotificationTo'].map((name) => [name, people]),
      ),
      from: people[0],
      subject: text,
      inReplyTo: text,
      references: [text],
      messageId: text,
      headers: [['X-Own', text]],
      text: '',
      attachments,
    });
    expect(read(message).flatMap(({ names }) => names)).not.toContain('X-Added');
    for (const field of ['newsgroups', 'followupTo']) {
      await expect(buildMessage({ from, subject: '', text: '', [field]: [text] })).rejects.toThrow(
        'not the name of a newsgroup',
      );
    }
  });
});
