import { expect, it } from 'vitest';
import { Home, letter } from '../support/home.js';

const MINE =
  'bob\tBaker, Bob\tbob@x.org\tbob-mail\ndan\tDiaz, Dan\tdan@x.org\n\tEvans, Erin\terin@x.org\n' +
  'team\tThe Team\t(bob,boss,Cy <cy@x.org>)\n';

async function start() {
  const home = new Home(
    [letter('Hello', { From: 'New Person <new@x.org>' })],
    [
      'address-book=Mine mine, Club club',
      'global-address-book=Firm firm',
      "address-query-command=printf 'Found\\nfar@x.org\\t%b\\n'",
    ],
  );
  home.write('mine', MINE);
  home.write('firm', 'boss\tBoss, The\tboss@firm.org\nbob\tOther, Bob\tbob@firm.org\n');
  return { home, pine: await home.index() };
}

it('opens lists, selects, saves, exports, imports and deletes', async () => {
  const { home, pine } = await start();
  pine.type('ma');
  await pine.waitFor(/ADDRESS BOOK LIST[^]*Mine[^]*Club[^]*Firm +Global \(ReadOnly\)/);
  pine.type('nn\rd');
  await pine.waitFor('This address book is read-only');
  pine.type('<pp\r');
  await pine.waitFor(/team +The Team +DISTRIBUTION LIST:\n +\[ Address List \]/);
  pine.type('nnnn\rnnd');
  await pine.waitFor('Really delete "Cy <cy@x.org>" from the list?');
  pine.type('y;tfA\r');
  await pine.waitFor(/ZOOMED[^]*X +bob[^]*X +team.*\n +bob\n +boss\n\n[^]*4 entries selected/);
  pine.type(';nss');
  await pine.waitFor('3 entries selected');
  pine.type('ass');
  await pine.waitFor('3 entries added to Club');
  expect(home.read('club')).toBe(MINE.replace(/team.*\n/, ''));
  pine.type('ec\r');
  await pine.waitFor('addresses.csv');
  pine.type('ady');
  await pine.waitFor('3 entries deleted');
  home.write('addresses.csv', `${home.read('addresses.csv')}Nobody\n`);
  pine.type('uaddresses.csv\r');
  await pine.waitFor(/3 entries added to Mine, 1 already there, 1 skipped[^]*Row 6 \(Nobody\) skipped/);
  pine.type('e;a;slaf');
  await pine.waitFor('addresses.vcf');
  pine.type('x@y.org\x18y');
  await expect.poll(async () => (await home.spooled()).length, { timeout: 10_000 }).toBe(1);
  const [{ mail }] = await home.spooled();
  expect(mail.attachments[0].content.toString()).toMatch(/FN:The Team[^]*:bob@x.org[^]*:boss@firm.org/);
});

it('takes into a chosen book and an entry with no nickname, and picks from several books', async () => {
  const { home, pine } = await start();
  pine.type('t\x0e');
  await pine.waitFor('Take to which address book: Club');
  pine.type('\rnew\r\x18');
  await pine.waitFor('Address book updated');
  expect(home.read('club')).toBe('new\tPerson, New\tnew@x.org\n');
  pine.type('ty\r\x14nn\ra\x18c\x14\rlxnx<nn\rnxs');
  await pine.waitFor(/Bob Baker <bob@x.org>,\s+Dan Diaz <dan@x.org>,\s+Bob Other <bob@firm.org>/);
  expect(home.read('mine')).toContain('Evans, Erin\t(erin@x.org,\n   New Person <new@x.org>)');
  pine.type('\x14qFar Away\r\r');
  await pine.waitFor('Far Away <far@x.org>');
});

it('shows the members of lists at once with expanded-view-of-distribution-lists', async () => {
  const home = new Home([], ['feature-list=expanded-view-of-distribution-lists']);
  home.write('.addressbook', MINE);
  const pine = home.start();
  await pine.waitFor('opened with');
  pine.type('a');
  await pine.waitFor(/DISTRIBUTION LIST:\n +bob\n +boss\n +Cy <cy@x.org>/);
});
