import { missingPeers } from './peers.js';

export default function reportMissingPeers() {
  const missing = missingPeers();
  if (missing.length === 0) return undefined;
  const advice = `Install with: sudo apt-get install ${missing.join(' ')}`;
  if (process.env.CI === 'true') throw new Error(`CI needs ${missing.join(', ')}. ${advice}`);
  return () => console.warn(`Skipped the tests that need ${missing.join(', ')}.\n${advice}`);
}
