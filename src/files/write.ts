import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, SparkleError } from '../support/errors.js';

const BATCH_BYTES = 64 * 1024;

/**
 * Writes a file whole or not at all, making its folder if need be. A link is followed, and a file that
 * is already there keeps its mode unless one is given.
 */
export function writeAtomically(file: string, content: string | Uint8Array, mode?: number): void {
  let temporary: string | undefined;
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      // A rename would replace a device or a pipe with a file.
      fs.writeFileSync(file, content);
      return;
    }
    const target = existing ? fs.realpathSync(file) : file;
    temporary = temporaryBeside(target);
    fs.writeFileSync(temporary, content, { mode: mode ?? existing?.mode, flag: 'wx', flush: true });
    fs.renameSync(temporary, target);
  } catch (error) {
    if (temporary) fs.rmSync(temporary, { force: true });
    throw cannotWrite(file, error);
  }
}

/** The same for content that comes in pieces. What the pieces throw of their own accord is passed on. */
export async function streamAtomically(file: string, pieces: Iterable<Uint8Array>): Promise<void> {
  let temporary: string | undefined;
  try {
    temporary = temporaryBeside(file);
    const descriptor = fs.openSync(temporary, 'wx');
    try {
      for (const batch of batches(pieces)) {
        fs.writeFileSync(descriptor, batch);
        // Nothing else here waits for the event loop, which signals and progress bars need.
        await new Promise(setImmediate);
      }
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, file);
  } catch (error) {
    if (temporary) fs.rmSync(temporary, { force: true });
    throw error instanceof SparkleError ? error : cannotWrite(file, error);
  }
}

function* batches(pieces: Iterable<Uint8Array>): Generator<Buffer> {
  const waiting: Uint8Array[] = [];
  let bytes = 0;
  for (const piece of pieces) {
    waiting.push(piece);
    bytes += piece.length;
    if (bytes < BATCH_BYTES) continue;
    yield Buffer.concat(waiting.splice(0));
    bytes = 0;
  }
  yield Buffer.concat(waiting);
}

/** Makes the file's folder, and gives an unused name in it. */
function temporaryBeside(file: string): string {
  fs.mkdirSync(dirname(file), { recursive: true });
  return join(dirname(file), `.${basename(file)}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`);
}

function cannotWrite(file: string, cause: unknown): SparkleError {
  const hint = 'choose a file in a folder that you may write to';
  return new SparkleError({ message: `cannot write ${file}: ${messageOf(cause)}`, hint }, { cause });
}
