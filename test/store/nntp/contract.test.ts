import { describe } from 'vitest';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { nntpDriver } from '../../../src/store/nntp/driver.js';
import { lacks } from '../../support/peers.js';
import { describeDriverContract } from '../contract-suite.js';
import { newHierarchy, useNewsServer } from './support.js';

describe.skipIf(lacks('inn2', 'openssl'))('INN', () => {
  const server = useNewsServer();
  describeDriverContract(
    'NNTP',
    () => {
      const start = `{127.0.0.1:${server().port}/nntp/tls/novalidate-cert}#news.${newHierarchy()}`;
      return {
        driver: nntpDriver,
        name: (folder) => parseMailboxName(`${start}.${folder.replaceAll('/', '.')}`),
        deliver: ({ path }, messages) =>
          server().post(
            path.replace('#news.', ''),
            messages.map(({ content }) => content),
          ),
      };
    },
    {
      appends: false,
      managesFolders: false,
      summarizesEveryField: false,
      readsWithoutMessageId: false,
      keepsFlags: false,
      keepsKeywords: false,
      keepsArrivalTime: false,
      expunges: false,
      sharesWriting: false,
      renumbers: false,
    },
  );
});
