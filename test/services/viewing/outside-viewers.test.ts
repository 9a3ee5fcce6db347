import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { loadSettings } from '../../../src/config/load.js';
import { renderMessage } from '../../../src/message/render/render-message.js';
import { bufferedMessage } from '../../../src/message/stored-message.js';
import { fileNameFor } from '../../../src/services/viewing/part-files.js';
import { mimeTypes, partViewer, viewerOutput } from '../../../src/services/viewing/part-viewers.js';
import { urlViewer } from '../../../src/services/viewing/url-viewers.js';
import { Home } from '../../support/home.js';

const { signal } = new AbortController();

function setUp(settings: string[], mailcap: string | Buffer = '', variables = {}) {
  const home = new Home([], ['mimetype-search-path=absent:types', ...settings]);
  home.write('mailcap', mailcap);
  home.write('types', '# Types\r\napplication/pdf\tpdf\r\nimage/jpeg jpeg jpg\r\n');
  const environment = {
    PATH: process.env.PATH,
    HOME: home.directory,
    MAILCAPS: 'absent;mailcap',
    ...variables,
  };
  const loaded = loadSettings({ overrides: [], environment, isolated: true });
  return { home, settings: loaded, environment, directories: { home: home.directory } };
}

async function attachment(type: string) {
  const source = bufferedMessage(Buffer.from(`Content-Type: ${type}\n\ncontent`));
  const { parts } = await renderMessage(source, { preferPlain: false });
  return { ...parts[0], message: { folder: { wireLineEnds: false }, uid: 1 } };
}

async function output(mailcap: string | Buffer, type: string, settings: string[] = []) {
  const viewer = await partViewer(setUp(settings, mailcap), await attachment(type), signal);
  return viewer && (await viewerOutput(viewer, signal)).trim();
}

test.each([
  ['application/pdf; cat %s', 'content'],
  ["application/pdf; cat '%s'", 'content'],
  ['Application/PDF; cat "%s"', 'content'],
  ['application/pdf; tr a-z A-Z', 'CONTENT'],
  ['# a comment \\\napplication; echo a\\; \\\n echo %t 100\\%s', 'a\napplication/pdf 100%s'],
  ['junk\napplication/pdf; false\n*/*; basename %s', 'attachment.pdf'],
  ['application/*; basename %s; nametemplate=%s.ps', 'attachment.ps'],
  ['application/pdf; echo a; test=false\napplication/pdf; echo b; Test = grep -q content %s', 'b'],
  ['image/*; echo a', null],
])('mailcap %j', async (mailcap, expected) => {
  expect(await output(mailcap, 'application/pdf')).toBe(expected);
});

test('a mailcap is read in UTF-16 with CRLF, and from mailcap-search-path first', async () => {
  const mailcap = Buffer.from('\ufeffimage/*; echo \\\r\né\r\n', 'utf16le');
  expect(await output(mailcap, 'image/png')).toBe('é');
  expect(await output(mailcap, 'image/png', ['mailcap-search-path=~/absent'])).toBeNull();
});

test('an untyped file is known by its name, and image-viewer comes first', async () => {
  const type = 'application/octet-stream; name="$(id).JPG"';
  expect(await output('image/*; echo no', type, ['image-viewer=basename'])).toBe('attachment.jpg');
});

test.each(['echo %{x}', "echo '%{x}'", 'echo "%{x}"', "sh -c 'echo %{x}'"])(
  "a sender's parameter is inert in %s",
  async (command) => {
    expect(await output(`a/b; ${command}`, 'a/b; x="-n\';`id`$(id)"')).toBe('_n___id___id_');
  },
);

test('the temporary file is private, and is removed', async () => {
  const found = await output("a/b; stat -c '\\%a' %s $(dirname %s)\\; echo %s", 'a/b');
  const [fileMode, directoryMode, path] = found.split('\n');
  expect([fileMode, directoryMode, existsSync(dirname(path))]).toEqual(['600', '700', false]);
});

test.each([
  ['"../../.profile"', 'profile'],
  ['".."', 'part-1.pdf'],
  [`${'é'.repeat(300)}.pdf`, `${'é'.repeat(118)}.pdf`],
])('the file name for %s', async (name, expected) => {
  const types = await mimeTypes(setUp([]));
  expect(fileNameFor(await attachment(`application/pdf; name=${name}`), types)).toBe(expected);
});

test.each([
  'printf %s _URL_',
  "printf %s '_URL_'",
  '"printf %s"',
  '_TEST("test -n \'${DISPLAY}\'")_ echo no, _SCHEME(ftp)_ echo no, _TEST(true)_ printf %s "_URL_"',
])('url-viewers=%s gets the address as one word', async (setting) => {
  const viewer = await urlViewer(setUp([`url-viewers=${setting}`]), "http://x/a;b&c=$(id)'`*", signal);
  expect(await viewerOutput(viewer, signal)).toBe('http://x/a;b&c=%24(id)%27%60*');
});

test.skipIf(process.platform === 'darwin')('with no url-viewers, a link needs a display', async () => {
  await expect(urlViewer(setUp([]), 'http://x/', signal)).rejects.toThrow('url-viewers');
  expect(await urlViewer(setUp([], '', { DISPLAY: ':9' }), 'http://x/', signal)).toMatchObject({
    name: 'xdg-open',
    needsTerminal: false,
  });
});
