import type * as MimeFunctions from 'nodemailer/lib/mime-funcs';
import type MimeNode from 'nodemailer/lib/mime-node';
import { lazyLibrary } from '../../system/lazy.js';

export const mimeFunctions = lazyLibrary<typeof MimeFunctions>('nodemailer/lib/mime-funcs');
export const mimeNodeClass = lazyLibrary<typeof MimeNode>('nodemailer/lib/mime-node');

/** RFC 5322 section 2.1.1, not counting the CRLF. */
export const MAX_LINE_BYTES = 998;
