import type { Collection, NamedFolder } from '../../services/folders/folder-names.js';
import { listGroups } from '../../services/folders/listing.js';
import { pick } from '../parts/picker.js';
import { askText } from '../prompts/ask-text.js';
import { confirm } from '../prompts/choose.js';
import type { FolderGrid } from './folder-grid.js';

export async function subscribe(grid: FolderGrid, collection: Collection): Promise<void> {
  const { ui, services } = grid.context;
  let wantsAll = false;
  const answer = await askText(ui, {
    label: 'Enter newsgroup name (or partial name to get a list) :',
    about: 'A whole name subscribes to that group. Part of one lists the groups that have it in their names.',
    commands: [
      {
        name: 'all-groups',
        keys: ['^T'],
        label: 'To All Grps',
        help: 'Choose from every group on the server',
        run(prompt) {
          wantsAll = true;
          prompt.finish('');
        },
      },
    ],
  });
  const typed = answer?.trim() ?? '';
  if (typed === '' && !wantsAll) return ui.say('Subscribe cancelled');
  const find = async (pattern: string): Promise<string[]> => {
    const groups = await ui.busy('Listing newsgroups', (signal) =>
      listGroups(services, collection, pattern, false, signal),
    );
    return groups.map(({ label }) => label);
  };

  // A whole name is tried first, since the full list of a large server is megabytes.
  let group = typed !== '' && (await find(typed)).includes(typed) ? typed : null;
  if (group === null) {
    const matches = await find(typed === '' ? '*' : `*${typed}*`);
    if (matches.length === 0) return ui.say(`No newsgroup has "${typed}" in its name`);
    group = await pick(ui, 'SUBSCRIBE TO NEWSGROUP', matches, (name) => name);
  }
  if (group === null) return ui.say('Subscribe cancelled');
  await setSubscribed(grid, services.folderNames.inCollection(group, collection), true);
  ui.say(`Subscribed to "${group}"`);
}

export async function unsubscribe(grid: FolderGrid, group: NamedFolder): Promise<void> {
  const { ui } = grid;
  if (!(await confirm(ui, `Really unsubscribe from "${group.label}"?`, false)))
    return ui.say('Unsubscribe cancelled');
  await setSubscribed(grid, group, false);
  ui.say(`Unsubscribed from "${group.label}"`);
}

async function setSubscribed(
  grid: FolderGrid,
  { name, label }: NamedFolder,
  isSubscribed: boolean,
): Promise<void> {
  const { ui, services } = grid.context;
  await ui.busy(isSubscribed ? 'Subscribing' : 'Unsubscribing', (signal) =>
    services.stores.of(name).setSubscribed(name, isSubscribed, signal),
  );
  await grid.relist(isSubscribed ? label : undefined);
}
