import { expect, it } from 'vitest';
import { Home, letter } from '../../support/home.js';

const mixed = (subject: string, ...parts: string[]) =>
  letter(
    subject,
    { 'Content-Type': 'multipart/mixed; boundary=b' },
    `--b\n${parts.join('\n--b\n')}\n--b--\n`,
  );
const INNER = letter('Inner', { From: 'cy@example.org', 'X-Hidden': 'yes' });
const PDF = 'Content-Type: application/pdf\n\n%PDF';
const FILES = mixed(
  'Files',
  '\nHello',
  'Content-Type: text/plain; charset=iso-8859-1; name=menu.txt\nContent-Transfer-Encoding: quoted-printable\n\ncaf=E9',
  `Content-Type: message/rfc822\n\n${INNER}`,
  PDF,
);

it('saves, exports, pipes and marks attached text while it is read', async () => {
  const home = new Home([FILES]);
  const pine = await home.index();
  pine.type('\rv');
  await pine.waitFor(/ATTACHMENT INDEX.*1 of 1[^]*Text\/PLAIN, "menu.txt"\n.*Message\/RFC822, "Inner"/);
  pine.type('\rs\reshown\r|cat > converted\r|\x17');
  await pine.waitFor('Pipe RAW part 2 to');
  pine.type('-raw\rdh');
  await pine.waitFor(/ATTACHED TEXT.*1 of 1[^]*Content-Transfer-Encoding: quoted-printable\n\ncafé/);
  expect(['menu.txt', 'shown', 'converted', 'converted-raw'].map((name) => home.read(name))).toEqual([
    'caf\ufffd',
    'café\n',
    'café',
    'caf\ufffd',
  ]);
  pine.type('h<<');
  await pine.waitFor(/MESSAGE TEXT[^]*\n D 2 +Shown.*\n   3 .*Message, "Inner"/);
  pine.type('v\ru<<');
  await pine.waitFor(/MESSAGE TEXT[^]*\n   2 +Shown/);
  pine.type('v\rq');
  await pine.waitFor(/quit/i);
});

it('files, answers and bounces an enclosed message while it is read, and leaves from any depth', async () => {
  const home = new Home([FILES]);
  const pine = await home.index();
  pine.type('\rvn\rh');
  await pine.waitFor(/ATTACHED MESSAGE[^]*X-Hidden: yes/);
  pine.type('hs');
  await pine.waitFor(/SAVE Attached Msg \(part 3\) to folder.*\[saved-messages\]/);
  pine.type('items\ry');
  await pine.waitFor('Attached message (part 3) saved to "items"');
  expect((await home.run(['-show', '1', '-raw', '-f', 'items'])).stdout).toBe(INNER);
  pine.type('bdee@example.org\ry');
  await pine.waitFor('bounced to dee@example.org');
  pine.type('rn');
  await pine.waitFor(/cy@example.org[^]*Re: Inner/);
  pine.type('\x03cv\r');
  await pine.waitFor('ATTACHED TEXT');
  pine.press('m');
  await pine.waitFor('MAIN MENU');
});

it('tells how a part would be displayed', async () => {
  const home = new Home([FILES], ['mailcap-search-path=~/mailcap']);
  home.write('mailcap', 'application/pdf; never %s; test=false\napplication/pdf; reader %s\n');
  const pine = await home.index();
  pine.type('\rva');
  await pine.waitFor(/1 of 1[^]*Display method: Pinyon's own viewer/);
  pine.type('ennna');
  await pine.waitFor('Display method: "reader %s"');
});

it('leaves notes out of the opening text in the index', async () => {
  const home = new Home(
    [mixed('Files', '\nHello', PDF, '\nagain')],
    ['index-format=SUBJECT(10) OPENINGTEXT'],
  );
  const pine = await home.index();
  await pine.waitFor('Hello');
  expect(pine.text()).toContain('Hello again');
});

it('shows keywords and local time, and keeps its place when flags change and mail arrives', async () => {
  const body = Array.from({ length: 60 }, (_, index) => `Line ${index + 1}\n`).join('');
  const home = new Home(
    [letter('Plan', { Date: 'Mon, 5 Jan 2026 23:30:00 -0500' }, body)],
    ['keywords=Work', 'feature-list=convert-dates-to-localtime,no-enable-flag-screen-implicitly'],
  );
  const pine = await home.index();
  pine.press('Return');
  await pine.waitFor('Date: Tue, 6 Jan 2026 04:30:00 +0000');
  pine.press('Space');
  await pine.waitFor('Line 25');
  const top = pine.lines()[2];
  pine.type('*w');
  await pine.waitFor(/flagged/i);
  expect(await home.run(['-append'], letter('Later'))).toMatchObject({ status: 0 });
  pine.press('^L');
  await pine.waitFor(/MESSAGE TEXT.*1 of 2/);
  expect(pine.lines()[2]).toBe(top);
  pine.press('Home');
  await pine.waitFor('Subject: {Work} Plan');
  pine.type('v\r');
  await pine.waitFor('ATTACHED TEXT');
  expect(await home.run(['-append'], letter('Last'))).toMatchObject({ status: 0 });
  await pine.waitFor(/ATTACHED TEXT.*1 of 3/);
});
