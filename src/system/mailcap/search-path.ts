import { readFile } from 'node:fs/promises';
import { decodeTextFile } from '../../text/decode-file.js';
import { errorCode, explain } from '../errors.js';
import { resolveFromHome } from '../user-directories.js';

/** The lines of the files on a search path, in order, without comments. A final backslash joins two lines. */
export async function linesOnPath(searchPath: string, home: string): Promise<string[]> {
  const paths = searchPath
    .split(/[:;]/)
    .flatMap((path) => (path.trim() ? resolveFromHome(path.trim(), home) : []));
  const texts = await Promise.all(paths.map(readIfThere));
  return texts
    .flatMap((text) =>
      text
        .replace(/^[ \t]*#.*/gm, '')
        .replace(/\\[ \t]*\n/g, '')
        .split('\n'),
    )
    .map((line) => line.trim())
    .filter((line) => line !== '');
}

async function readIfThere(path: string): Promise<string> {
  try {
    return decodeTextFile(await readFile(path));
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return '';
    throw explain(error, `Cannot read ${path}`);
  }
}
