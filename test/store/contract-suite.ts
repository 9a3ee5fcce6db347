// Every promise of src/store/contract.ts, checked against any driver.
import { describe } from 'vitest';
import { describeChanges } from './contract/changes.js';
import { describeFolderUpkeep } from './contract/folder-upkeep.js';
import { FULL_TRAITS, type SetUp, type Traits } from './contract/harness.js';
import { describeReading } from './contract/reading.js';
import { describeSharing } from './contract/sharing.js';

export type { DriverUnderTest, Traits } from './contract/harness.js';

/** `setUp` runs inside each test and gives an account with no folders but INBOX. Name only the traits lacked. */
export function describeDriverContract(title: string, setUp: SetUp, lacking: Partial<Traits> = {}) {
  const traits = { ...FULL_TRAITS, ...lacking };
  describe(`${title} keeps the driver contract`, () => {
    describeReading(setUp, traits);
    describeChanges(setUp, traits);
    describeSharing(setUp, traits);
    describeFolderUpkeep(setUp, traits);
  });
}
