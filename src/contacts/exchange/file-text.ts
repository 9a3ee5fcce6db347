import { isUtf8 } from 'node:buffer';
import { MailError } from '../../system/errors.js';
import { lazyLibrary } from '../../system/lazy.js';
import { decodeTextFile, linesInUnknownCodePage } from '../../text/decode-file.js';

const iconv = lazyLibrary<{
  decode(bytes: Buffer, encoding: string): string;
  encodingExists(encoding: string): boolean;
}>('iconv-lite');

/** The file can be read once the user has said what its character set is. */
export class UnknownCharset extends MailError {
  constructor(line: number) {
    super('format', `Line ${line} is neither Unicode nor Western text`);
  }
}

/** Decodes the text of a file that does not say what its character set is. */
export class UnlabelledText {
  /** Whether some of it was taken for Western text with nothing to go on. */
  wasGuessed: boolean = false;

  constructor(private readonly charset: string | undefined) {
    if (charset === undefined || iconv().encodingExists(charset)) return;
    throw new MailError(
      'usage',
      `Unknown character set "${charset}": try one such as windows-1251 or shift_jis`,
    );
  }

  /** `bytes` come from `narrowBytes`, and start on `firstLine` of the file. */
  decode(bytes: Buffer, firstLine: number): string {
    if (isUtf8(bytes)) return bytes.toString();
    if (this.charset !== undefined) return iconv().decode(bytes, this.charset);
    const [line] = linesInUnknownCodePage(bytes);
    if (line !== undefined) throw new UnknownCharset(firstLine + line - 1);
    this.wasGuessed = true;
    return decodeTextFile(bytes);
  }
}
