// The package's public types reach this file, and must not need Node's own, such as `Buffer`.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { messageOf, SparkleError } from '../../support/errors.js';
import { sha256 } from '../../support/sha256.js';
import { cleanText } from '../text.js';

/** Fixed, because the compressor's output may depend on how its input is cut. */
const CHUNK_BYTES = 256 * 1024;
const MAX_TEXT_BYTES = 4 * 1024 * 1024;

/** One file of an asset. */
export interface Entry {
  /** Its path in the archive, with `/`. */
  readonly name: string;
  readonly executable: boolean;
  readonly bytes: number;
  /** The SHA-256 of its content. */
  readonly hash: string;
  /** The file's absolute path, or the content itself if it was built in memory. */
  readonly from: string | Uint8Array;
  /** It is stored as a link, and `from` is the path that it leads to. */
  readonly isLink?: boolean;
}

/** A file of any asset. One inside a ready-made archive has no `from`. */
export type AssetContent = Pick<Entry, 'name' | 'bytes'> & Partial<Pick<Entry, 'from' | 'executable' | 'isLink'>>;

/** The text of a small file, for a check to look at. Undefined if it is large, or inside a ready-made archive. */
export function textOf({ from, bytes, isLink }: AssetContent): string | undefined {
  if (from === undefined || isLink || bytes > MAX_TEXT_BYTES) return undefined;
  const content = typeof from === 'string' ? reading(from, () => readFileSync(from)) : Buffer.from(from);
  // PowerShell writes UTF-16.
  return cleanText(content.toString(content[0] === 0xff && content[1] === 0xfe ? 'utf16le' : 'utf8'));
}

/** The first bytes of a file on disk, which tell its format. */
export function startOf({ from }: AssetContent): Uint8Array {
  return Buffer.concat(typeof from === 'string' ? [...readChunks(from, 256)] : []);
}

export function fileEntry(name: string, file: string, { mode, size }: { mode: number; size: number }): Entry {
  const hash = createHash('sha256');
  for (const chunk of readChunks(file, size)) hash.update(chunk);
  return { name, executable: (mode & 0o111) !== 0, bytes: size, hash: hash.digest('hex'), from: file };
}

export function memoryEntry(name: string, text: string): Entry {
  const content = Buffer.from(text);
  return { name, executable: false, bytes: content.length, hash: sha256(content), from: content };
}

/** Changing what is hashed renames every archive, which updates every deployed function. */
export function hashOfEntries(entries: readonly Entry[]): string {
  return sha256(JSON.stringify(entries.map(({ name, executable, hash }) => [name, executable, hash])));
}

/** An entry's content. It fails if the file has changed, since the asset's name would then stand for other content. */
export function* contentOf({ from, bytes, hash: expected }: Entry): Generator<Uint8Array> {
  if (typeof from !== 'string') {
    yield new Uint8Array(from);
    return;
  }
  const hash = createHash('sha256');
  // The extra byte shows whether the file has grown.
  let left = bytes;
  for (const chunk of readChunks(from, bytes + 1)) {
    hash.update(chunk);
    left -= chunk.length;
    if (left >= 0) yield chunk;
  }
  if (hash.digest('hex') === expected) return;
  throw new SparkleError({
    message: `${from} changed while it was being packaged`,
    hint: 'let the build finish, and run the command again',
  });
}

/** Reads up to `size` bytes. */
function* readChunks(file: string, size: number): Generator<Uint8Array> {
  const descriptor = reading(file, () => openSync(file, 'r'));
  try {
    for (let left = size; left > 0; ) {
      const chunk = Buffer.allocUnsafe(Math.min(left, CHUNK_BYTES));
      const count = reading(file, () => readSync(descriptor, chunk));
      if (count === 0) return;
      left -= count;
      yield chunk.subarray(0, count);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Turns a failure of the file system into an error that names the file. */
export function reading<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const problem = { message: `cannot read ${file}: ${messageOf(error)}`, hint: 'make it readable, or exclude it' };
    throw new SparkleError(problem, { cause: error });
  }
}
