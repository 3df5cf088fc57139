import { crc32 } from 'node:zlib';
// This compressor gives the same bytes everywhere. Node's varies with its version and the processor.
import { Deflate, type DeflateOptions, deflateSync } from 'fflate';
import { dataDescriptor, directoryEntry, endRecords, type Header, localHeader, type Sizes } from './records.js';

export interface ZipEntry {
  readonly name: string;
  /** Its type and permissions, as `stat` gives them. A link's content is the path that it leads to. */
  readonly mode: number;
  readonly bytes: number;
  content(): Iterable<Uint8Array>;
}

/** Below 4 GB by more than compression can add. */
const LARGE_BYTES = 0xf000_0000;
/** Setting up the compressor takes longer than all else that is done to a file this small, and saves a few hundred bytes. */
const TINY_BYTES = 1024;
const SAMPLE_BYTES = 2048;
/** Higher levels take a third longer, for an archive that is about 3% smaller. */
const LEVEL = 3;

/** The pieces of an archive, whose bytes depend only on the entries and on how their content is cut. */
export function* zipPieces(entries: Iterable<ZipEntry>): Generator<Uint8Array> {
  // Records are made last. Each would keep alive a block of Node's buffer pool, with the files that were read into it.
  const written: { entry: ZipEntry; sizes: Sizes; offset: number }[] = [];
  let offset = 0;
  for (const entry of entries) {
    const header = headerOf(entry);
    const sizes = { crc: 0, compressed: 0, bytes: entry.bytes };
    const before = localHeader(header);
    yield before;
    const addToChecksum = (chunk: Uint8Array): void => {
      sizes.crc = crc32(chunk, sizes.crc);
    };
    for (const piece of deflated(entry, addToChecksum)) {
      sizes.compressed += piece.length;
      yield piece;
    }
    const after = dataDescriptor(header, sizes);
    yield after;
    written.push({ entry, sizes, offset });
    offset += before.length + sizes.compressed + after.length;
  }
  let directoryBytes = 0;
  for (const each of written) {
    const record = directoryEntry(headerOf(each.entry), each.sizes, each.entry.mode, each.offset);
    directoryBytes += record.length;
    yield record;
  }
  yield endRecords(written.length, directoryBytes, offset);
}

function headerOf({ name, bytes }: ZipEntry): Header {
  return { name: Buffer.from(name), isLarge: bytes >= LARGE_BYTES };
}

function* deflated({ bytes, content }: ZipEntry, onChunk: (chunk: Uint8Array) => void): Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let stream: Deflate | undefined;
  let read = 0;
  for (const chunk of content()) {
    if (chunk.length === 0) continue;
    onChunk(chunk);
    read += chunk.length;
    // Most files are one chunk, for which a stream costs more to set up than to run.
    if (chunk.length === bytes && !stream) pieces.push(deflateSync(chunk, optionsFor(chunk)));
    else {
      stream ??= new Deflate(optionsFor(chunk), (piece) => pieces.push(piece));
      stream.push(chunk, read === bytes);
    }
    yield* pieces.splice(0);
  }
  if (read === 0) yield deflateSync(new Uint8Array(), { level: 0 });
}

/** Images and archives do not shrink, and finding that out takes as long as compressing does. A sample tells. */
function optionsFor(chunk: Uint8Array): DeflateOptions {
  if (chunk.length <= TINY_BYTES) return { level: 0 };
  if (chunk.length < SAMPLE_BYTES * 8) return { level: LEVEL };
  const sample = chunk.subarray(chunk.length >> 1, (chunk.length >> 1) + SAMPLE_BYTES);
  return { level: deflateSync(sample, { level: 1 }).length < SAMPLE_BYTES ? LEVEL : 0 };
}
