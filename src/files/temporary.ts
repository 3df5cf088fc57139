import { lstatSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { hasEnded, THIS_PROCESS } from '../support/processes.js';

const PREFIX = 'sfn-asset-';
const STALE_MILLISECONDS = 24 * 60 * 60 * 1000;

/** Lends `work` a folder that only this user can read. Those that killed runs left in `parent` are removed first. */
export async function inTemporaryFolder<T>(parent: string, work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(parent, `${PREFIX}${THIS_PROCESS}-`));
  try {
    removeStale(parent, (name, age) => {
      if (!name.startsWith(PREFIX)) return false;
      return age > STALE_MILLISECONDS || hasEnded(name.slice(PREFIX.length, name.lastIndexOf('-')));
    });
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Removes this user's folders that `isStale` picks by name and age in milliseconds. One that resists is left. */
export function removeStale(parent: string, isStale: (name: string, age: number) => boolean): void {
  for (const name of readdirSync(parent).filter((each) => each.startsWith('sfn-'))) {
    try {
      const stats = lstatSync(join(parent, name));
      const isOurs = stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid);
      if (isOurs && isStale(name, Date.now() - stats.mtimeMs)) rmSync(join(parent, name), { recursive: true });
    } catch {}
  }
}
