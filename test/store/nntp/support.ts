import { afterAll, beforeAll } from 'vitest';
import { type NewsServer, startNewsServer } from '../../support/news-server.js';

/** One news server for the tests of the enclosing block. */
export function useNewsServer(options?: Parameters<typeof startNewsServer>[0]) {
  let server: NewsServer;
  beforeAll(async () => void (server = await startNewsServer(options)));
  afterAll(() => server.stop());
  return () => server;
}

let hierarchies = 0;

/** A top-level name that no other test uses. */
export const newHierarchy = () => `test${++hierarchies}`;
