import { errorMessage, MailError } from '../system/errors.js';
import type { Environment } from '../system/user-directories.js';
import { decodeTextFile } from '../text/decode-file.js';
import { withVariable } from './edit-pinerc.js';
import { type Assignment, fileAssignments, mergeLayers } from './layers.js';
import { readPinercBytes, writePinercBytes } from './pinerc-file.js';
import { parsePinerc } from './pinerc-format.js';
import { SETTINGS, type SettingName } from './settings-table.js';
import { splitList } from './value-syntax.js';

/** From the items as they are written, with their quotes and variables, to those to write. */
export type SettingChange = (written: readonly string[]) => readonly string[];

export interface Layers {
  readonly assignments: readonly Assignment[];
  readonly environment: Environment;
  readonly pinercPath: string;
}

export interface Saved {
  readonly assignments: readonly Assignment[];
  /** Why the change lasts only until the program ends, if it does. */
  readonly note: string | null;
}

/** Writes to the exceptions file if that is where the value came from, and otherwise to the pinerc. */
export async function saveSetting(layers: Layers, name: SettingName, change: SettingChange): Promise<Saved> {
  const { assignments, environment, pinercPath } = layers;
  const said = assignments.filter((assignment) => assignment.name === name);
  const top = said.at(-1);
  if (top?.source === 'fixed') {
    throw new MailError('permission', `Cannot change ${name}: it is fixed in ${top.place?.path}`);
  }
  const settle = (items: readonly string[], like: Omit<Assignment, 'name' | 'value'>): Assignment[] => {
    if (items.some((item) => /[\r\n]/.test(item)))
      throw new MailError('usage', `Cannot change ${name}: a value cannot have a line break in it`);
    const others = assignments.filter((each) => each.name !== name || each.source !== like.source);
    const settled = [...others, { ...like, name, value: items.join(',\n') }];
    // So that nothing is written that would stop the next start.
    mergeLayers(settled, environment);
    return settled;
  };

  // What was given for one run is not made permanent, and nor is a change that is made on top of it.
  if (top?.source === 'command-line') {
    const note = `${name} is set on the command line, so the change lasts only until you quit`;
    return { assignments: settle(orEmpty(change(itemsOf(top)), true), top), note };
  }

  const source = top?.source === 'exceptions' ? 'exceptions' : 'personal';
  const path = (source === 'exceptions' && top?.place?.path) || pinercPath;
  const file = await readPinercBytes(path);
  const inFile = fileAssignments(parsePinerc(decodeTextFile(file)), path, source).find(
    (each) => each.name === name,
  );
  const below = said.findLast((each) => each.source !== source);
  const items = orEmpty(change(itemsOf(top?.isUnsaved ? top : (inFile ?? below))), below !== undefined);
  const place = inFile?.place ?? { path, line: 1 };
  const settled = settle(items, { source, place });
  try {
    await writePinercBytes(path, withVariable(file, name, items));
    return { assignments: settled, note: null };
  } catch (error) {
    const note = `${errorMessage(error)}. The change to ${name} lasts only until you quit`;
    return { assignments: settle(items, { source, place, isUnsaved: true }), note };
  }
}

function itemsOf(assignment: Assignment | undefined): string[] {
  if (!assignment) return [];
  const { name, value } = assignment;
  const items = SETTINGS[name].type === 'list' ? splitList(value).map(({ text }) => text) : [value];
  return items.filter((item) => item !== '""' && item !== '');
}

/** A bare `name=` would let a lower layer's value through. */
function orEmpty(items: readonly string[], hidesAnother: boolean): readonly string[] {
  return items.length === 0 && hidesAnother ? ['""'] : items;
}
