import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';

const KEEP_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;
/** Each entry ends with a checksum. Damaged bytecode would crash V8, and damaged code could change what is deployed. */
const CHECKSUM_BYTES = 4;

let chosen: string | null | undefined;

/** An entry of the cache. The caller must check that it is still valid. */
export function readCached(key: string): Buffer | undefined {
  try {
    const folder = cacheFolder();
    if (!folder) return undefined;
    const entry = readFileSync(join(folder, fileName(key)));
    const content = entry.subarray(0, -CHECKSUM_BYTES);
    return entry.readUInt32BE(content.length) === crc32(content) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** A cache that cannot be written only makes the next run slower, so a failure is not reported. */
export function writeCached(key: string, content: string | Uint8Array): void {
  try {
    const folder = cacheFolder();
    if (!folder) return;
    const file = join(folder, fileName(key));
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32BE(crc32(content));
    writeFileSync(`${file}.${process.pid}`, Buffer.concat([Buffer.from(content), checksum]), { mode: 0o600 });
    renameSync(`${file}.${process.pid}`, file);
    if (Math.random() < 0.002) prune(folder);
  } catch {}
}

/** The date in UTC, for entries that last one day. */
export function today(): string {
  return new Date().toISOString().slice(0, 10);
}

/** Entries are run as code, so the folder must be this user's alone. Null if there is none. */
export function cacheFolder(): string | null {
  if (chosen !== undefined) return chosen;
  const { SFN_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA, HOME, TMPDIR = '/tmp' } = process.env;
  const user = process.getuid?.();
  const base = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'));
  const usual = [base && join(base, 'sparkleformation'), join(TMPDIR, `sparkleformation-${user}`)];
  const isPrivate = (folder: string): boolean => {
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      const { uid, mode } = statSync(folder);
      return user === undefined || (uid === user && (mode & 0o022) === 0);
    } catch {
      return false;
    }
  };
  chosen =
    (SFN_CACHE_DIR === undefined ? usual : [SFN_CACHE_DIR]).find((folder) => folder && isPrivate(folder)) ?? null;
  return chosen;
}

/** FNV-1a. A collision only costs a miss, and node:crypto takes longer to load than the cache saves on a file. */
function fileName(key: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return `sfn-${(hash >>> 0).toString(16)}`;
}

function prune(folder: string): void {
  for (const name of readdirSync(folder).filter((entry) => /^sfn-[\da-f]+(\.\d+|\.sock)?$/.test(entry))) {
    if (statSync(join(folder, name)).mtimeMs < Date.now() - KEEP_MILLISECONDS) rmSync(join(folder, name));
  }
}
