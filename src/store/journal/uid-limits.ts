import { randomInt } from 'node:crypto';

export const MAX_UID = 0xffff_ffff;
/** Some programs keep UIDVALIDITY in a signed integer. */
export const MAX_OWN_VALIDITY = 0x7fff_ffff;

/** Not the time, which would repeat for a folder that is removed and made again within a second. */
export function newUidValidity(): number {
  return randomInt(MAX_OWN_VALIDITY) + 1;
}
