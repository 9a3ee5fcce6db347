import { expect, it } from 'vitest';
import { Home } from '../support/home.js';

async function openBook(content: string) {
  const home = new Home();
  home.write('.addressbook', content);
  const pine = home.start();
  await pine.waitFor('opened with');
  pine.press('a');
  await pine.waitFor('ADDRESS BOOK  ');
  return { home, pine };
}

const BOOK = 'bob\tBaker, Bob\tbob@example.org\ndan\tDiaz, Dan\tdan@example.org\n';

it('adds an entry, and refuses a nickname that is taken without losing what was typed', async () => {
  const { home, pine } = await openBook(BOOK);
  pine.type('@bob\rChen, Carol\r\r\rcarol@example.org\x18');
  await pine.waitFor(/\[.*bob.*\]/);
  pine.press('Up', 'Up', 'Up', 'Up', '^K');
  pine.type('carol\x18');
  await pine.waitFor('Address book updated');
  expect(pine.highlighted()).toEqual([expect.stringMatching(/^carol +Chen, Carol +carol@example\.org$/)]);
  expect(home.read('.addressbook')).toContain('carol\tChen, Carol\tcarol@example.org\n');
});

it('updates and deletes', async () => {
  const { home, pine } = await openBook(BOOK);
  pine.type('\ruby\x18');
  await pine.waitFor('Address book updated');
  pine.type('wdiaz\rd');
  await pine.waitFor('Really delete "Diaz, Dan"?');
  pine.press('y');
  await pine.waitFor('Entry deleted');
  expect(home.read('.addressbook').match(/^[^#\t]+(?=\t)/gm)).toEqual(['bobby']);
});

it('addresses a message from the book and from the composer', async () => {
  const { pine } = await openBook(BOOK);
  pine.press('c', '^T', 'n', 'Return');
  await pine.waitFor(/To +: Bob Baker <bob@example\.org>\nCc +: Dan Diaz <dan@example\.org>/);
});
