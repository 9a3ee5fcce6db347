import { readFileSync } from 'node:fs';
import type { OptionsSync, PublicExplorerSync } from 'cosmiconfig';
import { ExplorerSync } from 'cosmiconfig/dist/ExplorerSync.js';
import { errorCode, explain, MailError } from '../system/errors.js';
import { decodeTextFile, linesInUnknownCodePage } from '../text/decode-file.js';
import { parsePinerc, type PinercEntry } from './pinerc-format.js';
import { isSettingName } from './settings-table.js';

declare module 'cosmiconfig/dist/ExplorerSync.js' {
  export const ExplorerSync: new (options: OptionsSync) => PublicExplorerSync;
}

/** Nested, because cosmiconfig loads whatever a top-level `$import` key names. */
interface LoadedPinerc {
  readonly entries: readonly PinercEntry[];
}

/** The entries of a configuration file, or null if there is no such file. */
export function readPinerc(path: string): readonly PinercEntry[] | null {
  // Not cosmiconfigSync(): merely calling that runs .config/config.js from the working directory.
  const explorer = new ExplorerSync({
    // The only loader, so that a pinerc is never taken for a script, whatever its name.
    loaders: { default: loadPinerc },
    // A file named package.* is otherwise searched for a property.
    packageProp: [],
    searchPlaces: [],
    searchStrategy: 'none',
    ignoreEmptySearchPlaces: true,
    mergeImportArrays: false,
    mergeSearchPlaces: false,
    cache: false,
    transform: (result) => result,
  });
  try {
    return (explorer.load(path)?.config as LoadedPinerc | undefined)?.entries ?? [];
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return null;
    throw explain(error, `Cannot read the settings in ${path}`);
  }
}

function loadPinerc(path: string, asUtf8: string): LoadedPinerc {
  // Read again only when the file was not UTF-8, since a pipe cannot be read twice.
  const bytes = asUtf8.includes('\uFFFD') ? readFileSync(path) : Buffer.from(asUtf8);
  const entries = parsePinerc(decodeTextFile(bytes));
  for (const line of linesInUnknownCodePage(bytes)) refuseGarbledSetting(entries, path, line);
  return { entries };
}

/** A garbled name would go out on every message, and a garbled path would name the wrong folder. */
function refuseGarbledSetting(entries: readonly PinercEntry[], path: string, line: number): void {
  const entry = entries.findLast((candidate) => candidate.line <= line);
  if (!entry || !isSettingName(entry.name) || !entry.value.split('\n')[line - entry.line]) return;
  throw new MailError(
    'config',
    `Bad ${entry.name} in ${path}, line ${line}: its character set cannot be told; save the file as UTF-8`,
  );
}
