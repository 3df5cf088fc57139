import { openAsBlob } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BlobReader, ZipReader, ZipWriter } from '@zip.js/zip.js';
import { contentOf, type Entry } from './entries.js';

/** The library's own compressor gives the same bytes everywhere. Node's varies with its version and the processor. */
const PORTABLE = { useWebWorkers: false, useCompressionStream: false };
/** 1 January 1980 in the zip format's own encoding, which no time zone changes. */
const FIXED_TIME = 0x0021_0000;

/** Streams an archive that depends only on the entries' names, contents and executable bits. */
export async function writeZip(
  entries: readonly Entry[],
  write: (chunk: Uint8Array) => void,
  onRead: (bytes: number) => void,
): Promise<void> {
  const options = { ...PORTABLE, extendedTimestamp: false, rawLastModDate: FIXED_TIME };
  const archive = new ZipWriter(new WritableStream({ write }), options);
  for (const entry of entries) {
    const chunks = contentOf(entry);
    const readable = new ReadableStream<Uint8Array>({
      async pull(controller): Promise<void> {
        // Nothing else here waits for the event loop, which signals and the progress bar need.
        await nextTurn();
        const { done, value } = chunks.next();
        if (done) controller.close();
        else {
          onRead(value.length);
          controller.enqueue(value);
        }
      },
      cancel: () => void chunks.return(undefined),
    });
    // With its size known, an entry is written in the 64-bit format only if it needs to be.
    const reader = { readable, size: entry.bytes };
    await archive.add(entry.name, reader, { unixMode: entry.executable ? 0o100755 : 0o100644 });
  }
  await archive.close();
}

/** The files in an archive, with their unzipped sizes. Undefined if the file is not a zip archive. */
export async function listZip(file: string): Promise<{ name: string; bytes: number }[] | undefined> {
  try {
    const entries = await new ZipReader(new BlobReader(await openAsBlob(file)), PORTABLE).getEntries();
    return entries.flatMap((entry) => (entry.directory ? [] : { name: entry.filename, bytes: entry.uncompressedSize }));
  } catch {
    return undefined;
  }
}
