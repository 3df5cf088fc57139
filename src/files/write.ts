import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, SparkleError } from '../support/errors.js';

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
    fs.mkdirSync(dirname(target), { recursive: true });
    temporary = join(dirname(target), `.${basename(target)}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`);
    fs.writeFileSync(temporary, content, { mode: mode ?? existing?.mode, flag: 'wx', flush: true });
    fs.renameSync(temporary, target);
  } catch (error) {
    if (temporary) fs.rmSync(temporary, { force: true });
    throw new SparkleError(
      { message: `cannot write ${file}: ${messageOf(error)}`, hint: 'choose a file in a folder that you may write to' },
      { cause: error },
    );
  }
}
