import { displayName } from '../contacts/expand.js';
import type { Services } from '../services/services.js';
import { oneLine, safeText } from '../text/safe-text.js';
import type { CommandLine } from './command-line.js';
import { jsonLine, print } from './output.js';

export const CONTACT_RUNNERS = { addresses: addressesCommand };

async function addressesCommand(commandLine: CommandLine, { contacts }: Services): Promise<void> {
  const query = (commandLine.words[0] ?? '').toLowerCase();
  for (const { contact } of await contacts.entries()) {
    const { nickname, fullName, addresses, fcc, comment } = contact;
    const name = displayName(fullName);
    const text = `${nickname.padEnd(12)} ${name.padEnd(24)} ${addresses.join(', ')}`;
    if (!text.toLowerCase().includes(query)) continue;
    const json = { nickname, name, addresses, fcc, comment };
    await print(commandLine.has('json') ? jsonLine(json) : `${safeText(oneLine(text))}\n`);
  }
}
