import type { Position, Range } from '../../editor/state.js';
import { Slices } from '../../system/slices.js';
import { isMachineText } from '../editing/own-words.js';
import type { Dictionary } from './dictionary.js';

const TOKEN = /\S+/g;
const WORD = /[\p{L}\p{M}\p{N}_]+(?:['’][\p{L}\p{M}]+)*/gu;
/** Leaves out other scripts, and what has digits or inner capitals, as codes and abbreviations do. */
const ORDINARY_WORD = /^(?=[\p{Script=Latin}\p{M}'’]{2,40}$).\P{Lu}+$/u;

export interface Misspelling extends Range {
  readonly word: string;
}

/** The first at or after `from`, in the lines whose numbers are given. */
export async function nextMisspelling(
  dictionary: Pick<Dictionary, 'knows'>,
  { lines, checked, from }: { lines: readonly string[]; checked: readonly number[]; from: Position },
  signal?: AbortSignal,
): Promise<Misspelling | null> {
  const slices = new Slices(signal);
  for (const line of checked.filter((number) => number >= from.line)) {
    const start = line === from.line ? from.offset : 0;
    for (const token of (lines[line] ?? '').matchAll(TOKEN)) {
      if (slices.due) await slices.pause();
      if (token.index + token[0].length <= start || isMachineText(token[0])) continue;
      for (const { 0: word, index } of token[0].matchAll(WORD)) {
        const offset = token.index + index;
        if (offset >= start && ORDINARY_WORD.test(word) && !dictionary.knows(word))
          return { word, from: { line, offset }, to: { line, offset: offset + word.length } };
      }
    }
  }
  return null;
}
