import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives a whole test run one cache of its own, so that no result comes from an earlier run. */
export default function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'sfn-test-cache-'));
  process.env.SFN_TEST_CACHE_DIR = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
