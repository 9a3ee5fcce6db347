import { appendFileSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ATTACHED_BYTES, Home, letter, letters, mboxOf, quit, WITH_ATTACHMENT } from '../support/home.js';

describe('the main menu', () => {
  it('leads by Return alone to a message, and back', async () => {
    const pine = new Home(letters(2)).start();
    await pine.waitFor('[Folder "INBOX" opened with 2 messages - 2 new]');
    expect(pine.lines()[0]).toMatch(/^ {2}PINYON \S+ {3}MAIN MENU +Folder: INBOX +2 Messages$/);
    expect(pine.highlighted()).toEqual([expect.stringContaining('FOLDER LIST')]);
    pine.press('Return', 'Return', 'Return');
    await pine.waitFor('Text of Note 1.');
    pine.press('<', '<', '<');
    await pine.waitFor('MAIN MENU');
  });

  it('explains its keys, and says when a key is not one of them', async () => {
    const pine = new Home().start();
    await pine.waitFor('opened with 0 messages');
    pine.press('?');
    await pine.waitFor(/G +Open a folder by name/);
    pine.press('e', 'z');
    await pine.waitFor('"z" is not a command here');
  });
});

describe('the index', () => {
  it("has Pine's columns and key menu", async () => {
    const pine = await new Home([
      letter('Lunch plans'),
      letter('Copied', { To: 'dan@example.org', Cc: 'alice@example.org', Status: 'RO', 'X-Status': 'A' }),
      letter('Mine', {
        From: 'alice@example.org',
        To: 'Zoë <z@example.org>',
        Date: null,
        Status: 'RO',
        'X-Status': 'DF',
      }),
    ]).index();
    await pine.waitFor('Mine');
    expect(pine.lines().slice(2, 5)).toEqual([
      '+ N   1 03/03/20  Bob Baker          (194) Lunch plans',
      '- A   2 03/03/20  Bob Baker          (187) Copied',
      '* D   3           To: Zoë            (115) Mine',
    ]);
    expect(pine.lines().slice(22)).toEqual([
      '? Help       < FldrList   P PrevMsg       - PrevPage D Delete     R Reply',
      'O OTHER CMDS > [ViewMsg]  N NextMsg     Spc NextPage U Undelete   F Forward',
    ]);
  });

  it('moves by line, page and number', async () => {
    const pine = await new Home(letters(50)).index();
    const steps = [
      [['n', 'Down'], 3],
      [['Space'], 20],
      [['Up'], 19],
      [['End'], 50],
      [['4', '2', 'Return'], 42],
      [['Home'], 1],
    ] as const;
    for (const [keys, number] of steps) {
      pine.press(...keys);
      await pine.waitFor(() => pine.highlighted()[0]?.endsWith(`Note ${number}`));
      expect(pine.lines()[0]).toContain(`Message ${number} of 50`);
    }
  });

  it('deletes, undeletes and expunges', async () => {
    const home = new Home(letters(4));
    const pine = await home.index();
    pine.press('d', 'd', 'd', 'p', 'p', 'u', 'x');
    await pine.waitFor('Expunge 2 messages from INBOX?');
    pine.press('Return');
    await pine.waitFor('2 messages expunged');
    expect(pine.highlighted()).toEqual([expect.stringContaining('Note 2')]);
    await quit(pine);
    expect(await home.contents()).toEqual(['Note 2', 'Note 4']);
  });

  it.each([
    ['y', ['Note 2']],
    ['n', ['Note 1 \\Deleted', 'Note 2']],
  ])('offers to expunge on quitting, and takes %s for an answer', async (answer, left) => {
    const home = new Home(letters(2));
    const pine = await home.index();
    pine.press('d', 'q', 'y');
    await pine.waitFor('Expunge the 1 deleted message from "INBOX"?');
    pine.press(answer);
    await pine.waitForExit();
    expect(await home.contents()).toEqual(left);
  });

  it('saves to a new folder, and goes there', async () => {
    const home = new Home(letters(2));
    const pine = await home.index();
    pine.type('skept\r');
    await pine.waitFor(`Folder "kept" doesn't exist. Create?`);
    pine.press('y');
    await pine.waitFor('Message 1 copied to "kept" and deleted');
    pine.type('gk\t\r');
    await pine.waitFor('Folder "kept" opened with 1 message');
    await quit(pine, 'y');
    expect([await home.contents(), await home.contents('kept')]).toEqual([['Note 2'], ['Note 1']]);
  });

  it('suggests no folder to save in among the incoming folders', async () => {
    const pine = await new Home(letters(1), ['incoming-folders=Work ~/work']).index();
    pine.press('s', 'Up');
    await pine.waitFor('in <Incoming-Folders> :');
    pine.press('Return');
    await pine.waitFor(/Save.*cancelled/);
  });

  it('does not delete a message that it could not save', async () => {
    const home = new Home(letters(1));
    home.write('mail/essay', 'Not mail at all.\n');
    const pine = await home.index();
    pine.type('sessay\r');
    await pine.waitFor(/essay.*not a mail folder/s);
    await quit(pine);
    expect([await home.contents(), home.read('mail/essay')]).toEqual([['Note 1'], 'Not mail at all.\n']);
  });

  it('changes nothing under -o', async () => {
    const home = new Home(letters(2));
    const pine = await home.index(['-o']);
    expect(pine.lines()[0]).toContain('(READONLY)');
    pine.press('Return', 'd');
    await pine.waitFor('read-only');
    await quit(pine);
    expect(home.read('inbox')).toBe(mboxOf(letters(2)));
  });

  it('sorts by option and by key, keeping the cursor on its message', async () => {
    const reply = letter('Re: Zebra', { 'In-Reply-To': '<Zebra@example.org>' });
    const pine = await new Home([letter('Zebra'), letter('Apple'), reply]).index(['-sort', 'subject']);
    const subjects = () =>
      pine
        .lines()
        .slice(2, 5)
        .map((line) => line.slice(43));
    await pine.waitFor(() => subjects().join() === 'Apple,Zebra,Re: Zebra');
    pine.press('$', 'h');
    await pine.waitFor('Sorted by thread');
    expect(subjects()).toEqual(['. Zebra', '  \\-Re: Zebra', '  Apple']);
    expect(pine.highlighted()).toEqual([expect.stringContaining('Apple')]);
  });

  it('announces new mail on ^L', async () => {
    const home = new Home(letters(1));
    const pine = await home.index();
    appendFileSync(home.path('inbox'), mboxOf([letter('Just in')]));
    pine.press('^L');
    await pine.waitFor('New mail in INBOX from Bob Baker: Just in');
    await pine.waitFor(/N +2 .*Just in/);
  });

  it('finds new mail by itself', async () => {
    const home = new Home(letters(1), ['mail-check-interval=1']);
    const pine = await home.index();
    appendFileSync(home.path('inbox'), mboxOf([letter('Just in')]));
    await pine.waitFor('Message 1 of 2');
  });

  it('takes no command from pasted text', async () => {
    const home = new Home(letters(2));
    const pine = await home.index();
    pine.paste('ddxy');
    await pine.waitFor('Pasted text is ignored');
    await quit(pine);
    expect(await home.contents()).toEqual(['Note 1', 'Note 2']);
  });

  it('lays itself out again when the terminal changes shape', async () => {
    const pine = await new Home(letters(50)).index(['-n', '30']);
    for (const [columns, rows] of [
      [140, 12],
      [40, 45],
      [3, 2],
      [80, 24],
    ]) {
      pine.resize(columns, rows);
      if (rows < 10) continue;
      await pine.waitFor(
        (lines) => lines[rows - 2].startsWith('? Hel') && pine.highlighted()[0]?.endsWith('Note 30'),
      );
      await pine.waitFor((lines) => lines[rows - 5].includes('Note'));
    }
  });
});

describe('the folder list', () => {
  it('walks collections, incoming folders and directories', async () => {
    const home = new Home(
      [],
      ['folder-collections=Mail mail/[], Lists lists/[]', 'incoming-folders=Work ~/work'],
    );
    home.write('work', mboxOf([letter('From work')]));
    home.write('lists/old/tea', mboxOf([letter('About tea')]));
    const pine = home.start();
    await pine.waitFor('opened with');
    pine.press('l');
    await pine.waitFor(/Incoming-Folders .*\nMail .*\nLists /);
    pine.press('n', 'n', 'Return', 'Return', 'Return');
    await pine.waitFor('About tea');
    expect(pine.lines()[0]).toContain('<Lists> old/tea');
    pine.type('gWork\r');
    await pine.waitFor('From work');
  });
});

describe('the viewer', () => {
  it('pages through a message and marks only what was read', async () => {
    const body = Array.from({ length: 60 }, (_, index) => `line ${index + 1}\n`).join('');
    const home = new Home([letter('Long', {}, body), ...letters(2)]);
    const pine = await home.index();
    pine.press('Return');
    await pine.waitFor(/Message 1 of 3 \d+% NEW/);
    expect(pine.lines().slice(2, 4)).toEqual([
      'Date: Tue, 3 Mar 2020 09:15:00 +0100',
      'From: Bob Baker <bob@example.org>',
    ]);
    pine.press('Space', 'Space', 'Space');
    await pine.waitFor(/END[^]*line 60/);
    pine.press('n');
    await pine.waitFor('Text of Note 1.');
    pine.press('h');
    await pine.waitFor('Message-ID: <Note1@example.org>');
    await quit(pine);
    expect(await home.contents()).toEqual(['Long \\Seen', 'Note 1 \\Seen', 'Note 2']);
  });

  it('shows control characters instead of obeying them', async () => {
    const pine = await new Home([letter('=?UTF-8?Q?a=1B[2Jb?=', {}, 'one\x1b[?1049ltwo\n')]).index();
    await pine.waitFor('a^[[2Jb');
    pine.press('Return');
    await pine.waitFor('one^[[?1049ltwo');
  });

  it('saves an attachment in the home directory, and asks before overwriting', async () => {
    const home = new Home([WITH_ATTACHMENT]);
    home.write('report.pdf', 'mine');
    const pine = await home.index();
    pine.press('Return', 'v', 's', 'Return');
    await pine.waitFor('report-2.pdf]');
    expect(home.read('report.pdf')).toBe('mine');
    pine.type('s\x01\x0breport.pdf\ro');
    await pine.waitFor('/report.pdf]');
    expect(readFileSync(home.path('report.pdf'))).toEqual(ATTACHED_BYTES);
  });

  it('goes back to the index when another program removes the message', async () => {
    const home = new Home(letters(2));
    const pine = await home.index();
    pine.press('Return');
    await pine.waitFor('Text of Note 1.');
    home.write('inbox', mboxOf(letters(2).slice(1)));
    pine.press('^L');
    await pine.waitFor(/MESSAGE INDEX.*of 1/);
  });
});
