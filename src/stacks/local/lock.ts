import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, SparkleError } from '../../support/errors.js';
import { hasEnded, THIS_PROCESS } from '../../support/processes.js';
import { pause } from '../../support/retries.js';

/**
 * The only way to change the store. Each change is a rename into or out of the holder's own folder inside the
 * lock. Taking a lock away removes that folder, so a holder that was wrongly given up for dead can change nothing.
 */
export interface Writer {
  write(file: string, content: string): void;
  remove(file: string): void;
}

/** How long a holder that seems alive is waited for. It may be on another machine, or its process ID reused. */
const LEASE_MILLISECONDS = 30_000;
const LONGEST_PAUSE = 50;
const CLAIM = 'claim-';

/** Runs `work` while no other process may change anything under `directory`. */
export async function withLock<T>(directory: string, work: (writer: Writer) => Promise<T>): Promise<T> {
  const locks = join(directory, 'locks');
  const held = join(locks, 'held');
  let owner = tryToTake(locks, held);
  for (let gap = 1; owner === undefined; gap = Math.min(gap * 2, LONGEST_PAUSE)) {
    if (!evict(held, '')) await pause(gap * (0.5 + Math.random()));
    owner = tryToTake(locks, held);
  }
  try {
    evict(locks, CLAIM);
    return await work(writerIn(join(held, owner)));
  } finally {
    discard(join(held, owner));
  }
}

/** A folder can be renamed onto an empty one but not onto a full one, so the lock never exists without its owner. */
function tryToTake(locks: string, held: string): string | undefined {
  const owner = [THIS_PROCESS, Date.now(), randomBytes(6).toString('hex')].join('-');
  const claim = join(locks, CLAIM + owner);
  fs.mkdirSync(join(claim, owner), { recursive: true });
  try {
    // Windows does not rename onto an empty folder.
    tolerate(['ENOENT'], () => fs.rmdirSync(held));
    fs.renameSync(claim, held);
    return owner;
  } catch (error) {
    discard(claim);
    const code = codeOf(error);
    if (code === 'ENOTEMPTY' || code === 'EEXIST' || (code === 'EPERM' && process.platform === 'win32')) return;
    throw error;
  }
}

/** Removes what dead owners left. An owner's name is never used twice, so this cannot hit one that came since. */
function evict(folder: string, prefix: string): boolean {
  const entries = tolerate(['ENOENT'], () => fs.readdirSync(folder)) ?? [];
  const dead = entries.filter((entry) => entry.startsWith(prefix) && isDead(entry.slice(prefix.length)));
  for (const entry of dead) discard(join(folder, entry));
  return dead.length > 0;
}

function isDead(owner: string): boolean {
  const [, since] = /^\w+-\d+-(\d+)-\w+$/.exec(owner) ?? [];
  if (since === undefined || Math.abs(Date.now() - Number(since)) > LEASE_MILLISECONDS) return true;
  return hasEnded(owner);
}

function writerIn(home: string): Writer {
  const fenced = (change: () => void): void => {
    try {
      change();
    } catch (error) {
      if (fs.existsSync(home)) throw error;
      throw new SparkleError({
        message: `this command stalled for so long that another took over the lock ${dirname(home)}`,
        hint: 'run it again',
      });
    }
  };
  return {
    write: (file, content) =>
      fenced(() => {
        const draft = join(home, 'draft');
        fs.writeFileSync(draft, content, { mode: 0o600, flush: true });
        fs.mkdirSync(dirname(file), { recursive: true });
        fs.renameSync(draft, file);
      }),
    remove: (file) =>
      fenced(() => {
        if (fs.lstatSync(file, { throwIfNoEntry: false }))
          fs.renameSync(file, join(home, randomBytes(6).toString('hex')));
      }),
  };
}

function discard(folder: string): void {
  tolerate(['ENOTEMPTY'], () => fs.rmSync(folder, { recursive: true, force: true }));
}

function tolerate<T>(codes: readonly string[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (codes.includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}
