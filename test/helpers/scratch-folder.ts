import { mkdtempSync, readFileSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MEMORY = '/dev/shm';

/** Gives a whole test run its own temporary folder, and a cache in it, so that no result comes from an earlier run. */
export default function setUp() {
  const folder = mkdtempSync(join(canUseMemory() ? MEMORY : tmpdir(), 'sfn-test-'));
  process.env.TMPDIR = folder;
  process.env.SFN_TEST_CACHE_DIR = join(folder, 'cache');
  return () => rmSync(folder, { recursive: true, force: true });
}

/** The product waits for each write to reach the disk. A container's memory folder may be tiny, or run no program. */
function canUseMemory() {
  try {
    const { bavail, bsize } = statfsSync(MEMORY);
    return bavail * bsize > 2 ** 32 && !/ \/dev\/shm .*noexec/.test(readFileSync('/proc/mounts', 'utf8'));
  } catch {
    return false;
  }
}
