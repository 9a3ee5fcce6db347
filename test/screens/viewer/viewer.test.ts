import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { tnefPart, WINMAIL } from '../../message/tnef-samples.js';
import { ATTACHED_BYTES, Home, letter, quit } from '../../support/home.js';

const multipart = (subject: string, subtype: string, ...parts: string[]) =>
  letter(
    subject,
    { 'Content-Type': `multipart/${subtype}; boundary=b` },
    `--b\n${parts.join('\n--b\n')}\n--b--\n`,
  );
const file = (name: string) =>
  `Content-Type: application/pdf; name="${name}"\nContent-Transfer-Encoding: base64\n\n${ATTACHED_BYTES.toString('base64')}`;
const numbered = (count: number) =>
  Array.from({ length: count }, (_, index) => `Line ${index + 1}\n`).join('');

it('picks, shows and follows links by key and by click, and switches to the plain text', async () => {
  const html =
    `Content-Type: text/html\n\n${'word '.repeat(15)}<a href="http://bank.example@true.example/?a=1&b">the bank</a>` +
    `${'<p>filler'.repeat(20)}<p><a href="mailto:cy@example.org?subject=Hi&from=x@example.org&attach=~/.pinerc">Write</a>`;
  const home = new Home(
    [multipart('Links', 'alternative', '\nJust plain', html)],
    ['url-viewers=~/browser _URL_', 'feature-list=enable-mouse-in-xterm'],
  );
  home.write('browser', '#!/bin/sh\necho "$#:$1" >> ~/opened\n', 0o700);
  const pine = await home.index();
  pine.press('Return');
  await pine.waitFor(/word the\nbank\n/);
  pine.press('Return');
  await pine.waitFor(/\[http:\/\/bank.example@true.example\/\?a=1&b\]\nView URL at true.example\?/);
  pine.press('n');
  await pine.waitFor('Link not opened');
  const place = `0;2;${pine.lines().indexOf('bank') + 1}`;
  pine.type(`\x1b[<${place}M\x1b[<${place}m`);
  await pine.waitFor('View URL');
  pine.press('y');
  await pine.waitFor(() => home.has('opened') && pine.text().includes('MsgIndex'));
  expect(home.read('opened')).toBe('1:http://bank.example@true.example/?a=1&b\n');

  pine.press('^F');
  await pine.waitFor(/Write[^]*\[mailto:cy@/);
  pine.press('Return', 'y', '^X', 'y');
  await pine.waitFor('Message sent');
  const [{ mail }] = await home.spooled();
  expect([mail.from.value[0].address, mail.to.text, mail.subject, mail.attachments]).toEqual([
    'alice@example.org',
    'cy@example.org',
    'Hi',
    [],
  ]);
  pine.press('a');
  await pine.waitFor('Just plain');
  expect((await home.json('-show', '1'))[0].text).toContain(
    'the bank <http://bank.example@true.example/?a=1&b>',
  );
});

it('follows the settings for headers, paging, links and the raw view', async () => {
  const home = new Home(
    [
      letter('One', { 'X-List': 'news' }, numbered(25)),
      multipart('Two', 'mixed', '\nhttp://a.example/', file('a.pdf')),
    ],
    [
      'viewer-hdrs=x-list,subject',
      'viewer-overlap=5',
      'feature-list=enable-cruise-mode,enable-full-header-and-text,no-enable-msg-view-urls,enable-msg-view-attachments',
    ],
  );
  const pine = await home.index();
  pine.press('Return');
  await pine.waitFor('\n\nX-List: news\nSubject: One\n\nLine 1\n');
  pine.press('Space');
  await pine.waitFor('\n\nLine 12\n');
  pine.press('Space');
  await pine.waitFor('Subject: Two');
  pine.press('^F', '^F');
  await pine.waitFor('There is no next link');
  pine.press('^B', 'Return');
  await pine.waitFor('ATTACHED TEXT');
  pine.press('<', 'h');
  await pine.waitFor(ATTACHED_BYTES.toString('base64'));
});

it('views, saves, pipes, forwards and drops attachments, and opens enclosed mail', async () => {
  const inner = `Content-Type: message/rfc822\n\n${letter('Inner', { From: 'cy@example.org' })}`;
  const message = multipart('Files', 'mixed', '\nHello', file('../a.pdf'), inner, tnefPart(WINMAIL));
  const home = new Home([message], ['mailcap-search-path=~/mailcap']);
  home.write(
    'mailcap',
    'application/pdf; wc -c; copiousoutput\ntext/html; cat %s\\; read answer; needsterminal\n',
  );
  home.write('out/a.pdf', 'mine');
  home.write('tmp/.keep', '');
  const pine = home.start(['-i'], { env: { TMPDIR: home.path('tmp') } });
  await pine.waitFor('Files');
  pine.type('\rv\ry');
  await pine.waitFor(/ATTACHED TEXT.*\n\n7\n/);
  pine.type('ea');
  await pine.waitFor(/File name +: \.\.\/a\.pdf/);
  pine.type('es\r*out\r');
  await pine.waitFor('Saved a-2.pdf, part-3.eml, Plän 2027.doc, аб.txt');
  expect([readFileSync(home.path('a.pdf')), readFileSync(home.path('out/a-2.pdf'))]).toEqual([
    ATTACHED_BYTES,
    ATTACHED_BYTES,
  ]);
  expect([home.read('out/a.pdf'), home.read('out/Plän 2027.doc')]).toEqual(['mine', 'the plan']);
  pine.type('|head -c 4\r');
  await pine.waitFor('%PDF');
  pine.type('ef');
  await pine.waitFor(/Attchmnt:.*a\.pdf/);
  pine.type('\x03cdn\r');
  await pine.waitFor(/ATTACHED MESSAGE[^]*Text of Inner/);
  pine.type('<einner\rrn');
  await pine.waitFor(/cy@example.org[^]*Re: Inner/);
  expect(home.read('inner')).toMatch(/Subject: Inner\n\nText of Inner/);
  pine.type('\x03cwhtml\rxy');
  await pine.waitFor('<p>From <b>Outlook');
  pine.press('Return');
  await pine.waitFor('ATTACHMENT INDEX');
  expect(readdirSync(home.path('tmp'))).toEqual(['.keep']);
  pine.press('i');
  await pine.waitFor('MESSAGE INDEX');
  pine.type('s\r');
  await pine.waitFor(/\?/);
  pine.type('yy');
  await pine.waitFor('copied to');
  await quit(pine, 'n');
  expect((await home.json('-show', '1', '-f', 'saved-messages'))[0].parts[1].type).toBe('text/plain');
  expect((await home.run(['-show', '1', '-part', '4.2'])).stdout).toBe('the plan');
});

it('pages through a large file in UTF-16 with -F, which does not go with -f', async () => {
  const home = new Home();
  home.write('big.txt', Buffer.from(`\ufeffGrüße \x1b[2J\r\n${numbered(200_000)}`, 'utf16le'));
  const pine = home.start(['-F', 'big.txt']);
  await pine.waitFor(/FILE VIEW.*big\.txt[^]*Grüße \^\[\[2J\nLine 1\n/);
  pine.type('wline 123456\r');
  await pine.waitFor(/Line 123456[^]*Word found/);
  pine.press('End');
  await pine.waitFor(/END[^]*Line 200000/);
  pine.press('q');
  expect(await pine.waitForExit()).toMatchObject({ exitCode: 0 });
  expect(await home.run(['-F', 'big.txt', '-f', 'inbox'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('-f does not go with -F'),
  });
  expect((await home.run(['-F', 'absent'])).stderr).toContain('Cannot show absent: no such file');
});
