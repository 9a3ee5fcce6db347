import { describe, expect, it } from 'vitest';
import { rawSubmission } from '../../src/send/raw-submission.js';
import { wireForm } from '../../src/send/wire-form.js';

const wire = (message: string, recipients = ['ben@example.com'], sender = 'ann@example.org') =>
  wireForm({ envelope: { sender, recipients }, message: Buffer.from(message, 'latin1') });
const wireText = (message: string) => wire(message).message.toString('latin1');

describe('wireForm', () => {
  it.each(['\n', '\r\n', '\r', '\r\r\n'])(
    'strips private fields however written, with line ends %j',
    (end) => {
      const lines = [
        'Return-Path: <a@example.org>',
        'BCC : one@example.org,',
        '\ttwo@example.org',
        'To: ben@example.com',
        'resent-bcc:three@example.org',
        'X-Reply-UID: (2 > )(1 2 3)/inbox',
        'Subject: caf\xe9',
        ' Bcc: folded',
        'X-Cursor-Pos: : 22',
        '',
        'Bcc: in the text',
      ];
      expect(wireText(lines.join(end))).toBe(
        'To: ben@example.com\r\nSubject: caf\xe9\r\n Bcc: folded\r\n\r\nBcc: in the text\r\n',
      );
    },
  );

  it('gives mail for blind recipients only an empty group as its To', () => {
    expect(wireText('Subject: x\nBcc: a@example.org')).toBe('Subject: x\r\nTo: undisclosed-recipients:;\r\n');
  });

  it('names each recipient once, with domains in ASCII', () => {
    const { envelope } = wire('', ['a@bücher.example', 'root', 'a@XN--BCHER-KVA.example', 'b@[127.0.0.1]']);
    expect(envelope.recipients).toEqual(['a@xn--bcher-kva.example', 'root', 'b@[127.0.0.1]']);
  });

  it.each(['a@x\r\nRCPT TO:<b@x>', 'a\0@x', '"a\nb"@x', 'a\x85@x', 'a@x> SIZE=1', 'a@x,b@x', 'a b@x', 'a@'])(
    'refuses the address %j in one line',
    (address) => {
      expect(() => wire('', [address])).toThrow(/^Cannot send to .*$/);
      expect(() => wire('', undefined, address)).toThrow(/^Cannot send from .*$/);
    },
  );

  it('refuses an empty envelope', () => {
    expect(() => wire('', [])).toThrow('no recipients');
  });
});

describe('rawSubmission', () => {
  const from = { name: 'Ann Née', address: 'ann@example.org' };
  const raw = (message: string, recipients: string[] = []) =>
    rawSubmission(Buffer.from(message), { from, recipients });

  it('supplies what is missing and reads the recipients', () => {
    const { envelope, message } = raw(
      'To: Ben <b@x.example>\nCc: team: c@x.example;\nBcc: d@x.example\n\nHé\n',
    );
    expect(envelope).toEqual({
      sender: from.address,
      recipients: ['b@x.example', 'c@x.example', 'd@x.example'],
    });
    expect(message.toString()).toMatch(
      /\r\nDate: .+\r\nFrom: =\?UTF-8.+ <ann@example.org>\r\nMessage-ID: <.+@example.org>\r\n\r\nHé\r\n$/,
    );
  });

  it.each(['', '\ufeff', 'From 0123abc Mon Sep 17 00:00:00 2001\n'])(
    'keeps a complete message after %j',
    (start) => {
      const text = 'From: z@x.example\r\nTo: b@x.example\r\ndate: today\r\nMessage-Id: <1@x>\r\n\r\nText\r\n';
      expect(raw(start + text, ['only@x.example'])).toEqual({
        envelope: { sender: 'z@x.example', recipients: ['only@x.example'] },
        message: Buffer.from(text),
      });
    },
  );

  it('sends a message that is passed on to its new recipients only', () => {
    const { envelope } = raw('Resent-To: new@x.example\nFrom: z@x.example\nTo: old@x.example\n\n');
    expect(envelope).toEqual({ sender: from.address, recipients: ['new@x.example'] });
  });

  it.each([
    ['', 'it has no header'],
    ['\nText', 'it has no header'],
    ['To: b@x.example\nDear Ben,\n', 'line 2 of its header'],
    ['Subject: x\n\n', 'no recipients'],
  ])('refuses %j', (message, words) => {
    expect(() => raw(message)).toThrow(words);
  });
});
