/** Deeper levels would push the subject off the screen. */
const DEEPEST_DRAWN = 8;

/** The tree drawn before a subject, two columns a level: `.` has replies, `|-` is a reply, `\-` the last one. */
export function threadMarks(depths: Uint32Array, position: number): string {
  const depth = depths[position] ?? 0;
  const hasReplies = (depths[position + 1] ?? 0) > depth;
  const lead = hasReplies ? '. ' : '  ';
  if (depth === 0) return lead;

  // A level's line goes on downward if a later row is at that level before any row is above it.
  const continues = new Set<number>();
  let shallowest = depth;
  for (let later = position + 1; (depths[later] ?? 0) > 0 && shallowest > 0; later++) {
    const laterDepth = depths[later] ?? 0;
    if (laterDepth > shallowest) continue;
    continues.add(laterDepth);
    shallowest = laterDepth - 1;
  }
  let rails = '';
  for (let level = 1; level < Math.min(depth, DEEPEST_DRAWN); level++)
    rails += continues.has(level) ? '| ' : '  ';
  return `${lead}${rails}${continues.has(depth) ? '|-' : '\\-'}`;
}
