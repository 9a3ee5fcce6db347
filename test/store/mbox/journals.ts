import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Box } from './boxes.js';

export const journalsOf = ({ state }: Box) => {
  const directory = join(state, 'journals');
  const names = existsSync(directory) ? readdirSync(directory) : [];
  return names.filter((name) => !name.endsWith('.draft')).map((name) => join(directory, name));
};

/** Gives the function that puts the file and its journals back as they are now. */
export function preserve(box: Box) {
  const text = box.text();
  const journals = journalsOf(box).map((path) => [path, readFileSync(path)] as const);
  return () => {
    box.write(text);
    for (const path of journalsOf(box)) rmSync(path);
    for (const [path, bytes] of journals) writeFileSync(path, bytes);
  };
}
