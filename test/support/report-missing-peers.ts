import { missingPeers } from './peers.js';

export default function reportMissingPeers() {
  const missing = missingPeers();
  if (missing.length === 0) return undefined;
  // The news server is unpacked, not installed, which apt-get alone does not do.
  const command = missing.includes('inn2') ? '.ci/install-peers' : `apt-get install ${missing.join(' ')}`;
  const advice = `Install with: sudo ${command}`;
  if (process.env.CI === 'true') throw new Error(`CI needs ${missing.join(', ')}. ${advice}`);
  return () => console.warn(`Skipped the tests that need ${missing.join(', ')}.\n${advice}`);
}
