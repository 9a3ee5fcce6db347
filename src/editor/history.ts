// Undo keeps only the lines that a change touched, so a step costs the same in a long text as in a short one.
import { type Edit, type EditorState, replaceLines, type Step } from './state.js';

const MOST_STEPS = 1000;
/** Each step in one very long line keeps all of it, so steps are also limited by the text that they hold. */
const MOST_CHARACTERS = 32_000_000;

/** Makes an edit one step of undo. A word typed is one step, and so is a run of deletions. */
export function undoable(change: Edit): Edit {
  return (before) => {
    const after = change(before);
    if (after.lines === before.lines || after.history !== before.history) return after;
    const steps = before.history.undo;
    const open = continuesRun(before, after) ? steps.at(-1) : undefined;
    const step = stepBack(after, open ? take(before, open) : before);
    const earlier = open ? steps.slice(0, -1) : steps;
    if (step.count + step.rows.length > 0)
      return { ...after, history: { undo: withinLimits([...earlier, step]), redo: [] } };
    // Nothing changed, so there is no run for the next key to join.
    const isRun = continuesRun(after, after);
    return {
      ...after,
      lastEdit: isRun ? null : after.lastEdit,
      history: { ...after.history, undo: earlier },
    };
  };
}

export const undo: Edit = (state) => travel(state, 'undo', 'redo');
export const redo: Edit = (state) => travel(state, 'redo', 'undo');

function travel(state: EditorState, from: 'undo' | 'redo', to: 'undo' | 'redo'): EditorState {
  const { history } = state;
  const step = history[from].at(-1);
  if (!step) return state;
  const reached = take(state, step);
  return {
    ...reached,
    history: {
      ...history,
      [from]: history[from].slice(0, -1),
      [to]: [...history[to], stepBack(reached, state)],
    },
  };
}

function continuesRun({ lastEdit: last }: EditorState, { lastEdit: next }: EditorState): boolean {
  if (last?.kind === 'typing') return next?.kind === 'typing' || next?.kind === 'word-end';
  return last?.kind === 'erasing' && next?.kind === 'erasing';
}

function take(state: EditorState, { first, count, rows, cursor }: Step): EditorState {
  return replaceLines(state, { first, last: first + count - 1 }, rows, cursor);
}

function stepBack({ lines: now }: EditorState, { lines: then, cursor }: EditorState): Step {
  const most = Math.min(now.length, then.length);
  let first = 0;
  while (first < most && now[first] === then[first]) first++;
  let tail = 0;
  while (first + tail < most && now[now.length - 1 - tail] === then[then.length - 1 - tail]) tail++;
  return { first, count: now.length - first - tail, rows: then.slice(first, then.length - tail), cursor };
}

/** The latest step is kept whatever its size. */
function withinLimits(steps: readonly Step[]): Step[] {
  let held = 0;
  const lastDropped = steps.findLastIndex(({ rows }) => {
    const isOver = held > MOST_CHARACTERS;
    for (const row of rows) held += row.length;
    return isOver;
  });
  return steps.slice(lastDropped + 1).slice(-MOST_STEPS);
}
