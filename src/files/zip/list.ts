import { type FileHandle, open } from 'node:fs/promises';
import { MAX_16, MAX_32, SIGNATURE, ZIP64_TAG } from './format.js';

export interface ListedFile {
  readonly name: string;
  /** Unzipped. */
  readonly bytes: number;
}

const END_BYTES = 22;
const ZIP64_END_BYTES = 56;
const LOCATOR_BYTES = 20;
const ENTRY_BYTES = 46;

/** The files in an archive. Undefined if the file is not a zip archive. */
export async function listZip(file: string): Promise<ListedFile[] | undefined> {
  const archive = await open(file);
  try {
    return filesIn(await readDirectory(archive));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  } finally {
    await archive.close();
  }
}

/** It is found from the end, since a program may come before the archive and a comment after it. */
async function readDirectory(archive: FileHandle): Promise<Buffer> {
  const read = async (position: number, end: number): Promise<Buffer> =>
    (await archive.read({ buffer: Buffer.alloc(end - position), position })).buffer;
  const { size } = await archive.stat();
  const tailStart = Math.max(0, size - (ZIP64_END_BYTES + LOCATOR_BYTES + END_BYTES + MAX_16));
  const tail = await read(tailStart, size);
  let end = tail.length - END_BYTES;
  while (end >= 0 && tail.readUInt32LE(end) !== SIGNATURE.end) end--;
  if (end < 0) throw new RangeError('no end record');
  const zip64End = end - LOCATOR_BYTES - ZIP64_END_BYTES;
  const isZip64 = zip64End >= 0 && tail.readUInt32LE(zip64End) === SIGNATURE.zip64End;
  const bytes = isZip64 ? Number(tail.readBigUInt64LE(zip64End + 40)) : tail.readUInt32LE(end + 12);
  const directoryEnd = tailStart + (isZip64 ? zip64End : end);
  if (bytes > directoryEnd) throw new RangeError('the directory does not fit');
  return read(directoryEnd - bytes, directoryEnd);
}

function filesIn(directory: Buffer): ListedFile[] {
  const files: ListedFile[] = [];
  for (let at = 0; at < directory.length; ) {
    if (directory.readUInt32LE(at) !== SIGNATURE.directoryEntry) throw new RangeError('no directory entry');
    const nameEnd = at + ENTRY_BYTES + directory.readUInt16LE(at + 28);
    const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
    const name = directory.toString('utf8', at + ENTRY_BYTES, nameEnd);
    const size = directory.readUInt32LE(at + 24);
    const bytes = size === MAX_32 ? zip64Size(directory.subarray(nameEnd, extraEnd)) : size;
    if (!name.endsWith('/')) files.push({ name, bytes });
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  return files;
}

function zip64Size(extra: Buffer): number {
  let at = 0;
  while (at < extra.length && extra.readUInt16LE(at) !== ZIP64_TAG) at += 4 + extra.readUInt16LE(at + 2);
  return at < extra.length ? Number(extra.readBigUInt64LE(at + 4)) : MAX_32;
}
