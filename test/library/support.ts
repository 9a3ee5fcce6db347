import { onTestFinished } from 'vitest';
import { type Driver, type DriverFolder, MailStore, type MailStoreOptions } from '../../src/index.js';

export const letter = (subject: string, more = {}) => ({
  content: `From: ann@example.org\r\nSubject: ${subject}\r\n\r\nAbout ${subject}\r\n`,
  ...more,
});

export const failsWith = (code: string) => ({ name: 'MailError', code });

export function mailStore(options?: MailStoreOptions) {
  const mail = new MailStore(options);
  onTestFinished(() => mail.close());
  return mail;
}

export function memoryDriver() {
  const folders = new Map<string, DriverFolder>();
  const driver: Driver = {
    accepts: (name) => name.startsWith('{memory'),
    open: async (name) => folders.get(name) ?? null,
    list: () => folders.keys(),
    create(name) {
      const messages = new Map();
      let last = 0;
      folders.set(name, {
        messages: async () => messages.values(),
        read: (uid) => messages.get(uid)?.content,
        append: (message) => (messages.set(++last, { ...message, uid: last }), last),
        setFlags: async (uid, flags) => (messages.get(uid).flags = flags),
        removeMessage: (uid) => messages.delete(uid),
      });
    },
    rename: (name, newName) => folders.set(newName, folders.get(name)!).delete(name),
    remove: (name) => folders.delete(name),
  };
  return { driver, folders };
}
