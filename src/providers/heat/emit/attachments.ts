import { basename, dirname, resolve } from 'node:path';
import { readText } from '../../../files/text.js';
import { sha256 } from '../../../support/sha256.js';

/** The files that `get_file` reads, by the names that they travel under. */
export class Attachments {
  readonly files = new Map<string, string>();

  /** Reads a file that `caller` names, and gives its name in the request. */
  add(path: string, caller: string | undefined): string {
    const text = readText(resolve(caller === undefined ? '.' : dirname(caller), path));
    // A name is also a path below --output-dir, where it must not land on a template or on another file.
    const isPlain = /^\w[\w.-]*(\/\w[\w.-]*)*$/.test(path) && !/^[^/]*\.yaml$/.test(path);
    const digest = sha256(text).slice(0, 8);
    const name = isPlain && (this.files.get(path) ?? text) === text ? path : `files/${digest}-${basename(path)}`;
    this.files.set(name, text);
    return name;
  }
}
