/// <reference types="node" preserve="true" />
// What `import ... from 'pinyon'` gives. Each name is a lasting promise, and docs/library.md describes it.
export type { Driver, DriverFolder, DriverMessage } from './library/driver.js';
export type { Folder, FolderEvent, Summary, Thread } from './library/folder.js';
export {
  buildMessage,
  decodeTransfer,
  decodeWords,
  encodeTransfer,
  encodeWords,
  formatAddresses,
  formatDate,
  type MessageDraft,
  parseAddresses,
  parseAddressGroups,
  parseDate,
} from './library/helpers.js';
export type { FolderEntry, FolderNode } from './library/folder-entry.js';
export { MailStore, type NewMessage } from './library/mail-store.js';
export { Mailer } from './library/mailer.js';
export type { MailerOptions, SendOptions } from './library/mailer-options.js';
export { type Message, parseMessage } from './library/message.js';
export type { MailStoreOptions } from './library/options.js';
export type { Address, AddressGroup } from './message/address.js';
export type { Envelope } from './message/header.js';
export type { MimePart } from './message/mime-part.js';
export type { SubmitReport } from './send/contract.js';
export { SubmitError } from './send/report.js';
export { parseSearch } from './store/query/parse-search.js';
export type { SearchKey, SortKey } from './store/query/types.js';
export { MailError, type MailErrorCode } from './system/errors.js';
