import { positionsFrom } from './listing.js';
import { type Addressing, addressingOf, type Reader, type Status } from './status.js';
import type { View } from './view.js';

/** Flags are cheap and all are read, but only this many headers of a thread are looked at for the user's address. */
const MOST_HEADERS = 50;

/** The statuses of collapsed lines, fetched ahead so that drawing one costs the same however much is under it. */
export class MergedStatuses {
  private edition: object | null = null;
  private entries = new Map<number, { flagEdition: number; status?: Status }>();

  constructor(private readonly reader: Reader) {}

  /** After a flag changes, this is the old status until `load` has the new one. */
  at(view: View, position: number): Status | undefined {
    return view.edition === this.edition ? this.entries.get(position)?.status : undefined;
  }

  async load(view: View, positions: readonly number[]): Promise<void> {
    const { outline, edition, flagEdition } = view;
    const before = edition === this.edition ? this.entries : undefined;
    this.edition = edition;
    this.entries = new Map(
      positions
        .filter((position) => outline.isCollapsed(position))
        .map((position) => [position, before?.get(position) ?? { flagEdition: -1 }]),
    );
    const due = Array.from(this.entries)
      .filter(([, entry]) => entry.flagEdition !== flagEdition)
      .map(([position, entry]) => ({ entry, members: positionsFrom(position, outline.endOfRow(position)) }));
    if (due.length === 0) return;
    for (const { entry } of due) entry.flagEdition = flagEdition;

    // One request of each kind for the whole screen, shared out afterwards in the same order.
    const sampled = due.map(({ entry, members }) => (entry.status ? [] : members.slice(0, MOST_HEADERS)));
    const [flags, summaries] = await Promise.all([
      view.flagsAt(due.flatMap(({ members }) => members)),
      view.summariesAt(sampled.flat()),
    ]).catch((error: unknown) => {
      for (const { entry } of due) entry.flagEdition = -1;
      throw error;
    });
    due.forEach(({ entry, members }, index) => {
      const sample = summaries.splice(0, sampled[index]?.length ?? 0).filter((each) => each !== undefined);
      const flagSets = distinct(flags.splice(0, members.length));
      const addressing: Addressing = entry.status?.addressing ?? addressingOf(sample, this.reader);
      if (entry.flagEdition === flagEdition || !entry.status) entry.status = { flagSets, addressing };
    });
  }
}

function distinct(lists: readonly (readonly string[] | undefined)[]): Status['flagSets'] {
  const found = new Map<string, readonly string[]>();
  for (const flags of lists) if (flags) found.set(flags.join(' '), flags);
  return Array.from(found.values());
}
