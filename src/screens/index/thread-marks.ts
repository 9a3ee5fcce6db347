import type { ThreadDisplayStyle } from '../../config/index-styles.js';
import { DEEPEST_DRAWN, type ThreadTree } from '../../services/views/thread-tree.js';

const INDENTS: Partial<Record<ThreadDisplayStyle, number>> = { subj1: 1, subj2: 2, from1: 1, from2: 2 };

/** The column in front of which a style draws. */
export function markedField(style: ThreadDisplayStyle): 'subject' | 'from' {
  return style.includes('from') ? 'from' : 'subject';
}

/** `.` has replies and `>` hides them. Then, two columns a level, `|-` is a reply and `\-` the last one. */
export function threadMarks(
  tree: ThreadTree,
  position: number,
  isCollapsed: boolean,
  style: ThreadDisplayStyle,
): string {
  // Even with no marks wanted, a line that acts on more than its own message has to say so.
  if (style === 'none') return isCollapsed ? '> ' : '';
  const depth = Math.min(tree.depthOf(position), DEEPEST_DRAWN);
  let marks = '  ';
  if (tree.hasReplies(position)) marks = isCollapsed ? '> ' : '. ';
  const indent = INDENTS[style];
  if (indent !== undefined || depth === 0) return marks + ' '.repeat(depth * (indent ?? 0));
  for (let level = 1; level < depth; level++) marks += tree.hasRail(position, level) ? '| ' : '  ';
  return marks + (tree.hasLaterSibling(position) ? '|-' : '\\-');
}
