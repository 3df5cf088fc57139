import fs from 'node:fs';
import { join } from 'node:path';
import { codeOf, messageOf, SparkleError } from '../../support/errors.js';
import { parseInOrder } from '../../support/key-order.js';
import { sha256 } from '../../support/sha256.js';
import { isMap } from '../../support/values.js';
import { type Writer, withLock } from './lock.js';
import { FORMAT_VERSION, invalidField, type StackRecord } from './record.js';

/** A stack's file exists, but is damaged or has a newer format. */
export class UnreadableStack extends SparkleError {
  constructor(
    readonly status: 'DAMAGED' | 'NEWER_FORMAT',
    message: string,
    file: string,
    hint: string,
  ) {
    super({ message, place: { file }, hint });
  }
}

const NAME = /^[\w(][\w().-]{0,127}$/;

export function digest(text: string, length: number): string {
  return sha256(text).slice(0, length);
}

/** A stack's name in the file system. The digest keeps `App` and `app` apart on a disk that ignores case. */
export function keyOf(name: string): string {
  if (NAME.test(name)) return `${name}@${digest(name, 8)}`;
  throw new SparkleError({
    message: `${JSON.stringify(name)} is not a valid stack name`,
    hint: 'use up to 128 letters, digits and hyphens, starting with a letter',
  });
}

/** The stack that a key belongs to, if it is a key at all. */
export function nameOf(key: string): string | undefined {
  const name = key.slice(0, key.lastIndexOf('@'));
  return NAME.test(name) && keyOf(name) === key ? name : undefined;
}

/** The folder of the local location. Reading takes no lock, since files are only ever replaced whole. */
export class Store {
  private queue: Promise<unknown> = Promise.resolve();

  constructor(readonly directory: string) {}

  fileOf(name: string): string {
    return join(this.directory, 'stacks', `${keyOf(name)}.json`);
  }

  names(): string[] {
    const keys = this.entries('stacks').flatMap((file) => (file.endsWith('.json') ? file.slice(0, -5) : []));
    return keys.flatMap((key) => nameOf(key) ?? []).sort();
  }

  entries(...path: string[]): string[] {
    try {
      return fs.readdirSync(join(this.directory, ...path));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return [];
      throw this.unusable(error);
    }
  }

  read(name: string): StackRecord | undefined {
    const found = this.inspect(name);
    if (found instanceof UnreadableStack) throw found;
    return found;
  }

  /** Like `read`, but gives the error back, for callers that go on without that stack. */
  inspect(name: string): StackRecord | UnreadableStack | undefined {
    const file = this.fileOf(name);
    const damaged = (why: string): UnreadableStack =>
      new UnreadableStack(
        'DAMAGED',
        `the file of the local stack '${name}' is damaged: ${why}`,
        file,
        `restore the file, or clear it by running sfn recover ${name} with this location`,
      );
    let value: unknown;
    try {
      value = parseInOrder(new TextDecoder('utf-8', { fatal: true }).decode(fs.readFileSync(file)));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      if (codeOf(error) === 'ENOTDIR') throw this.unusable(error);
      if (error instanceof TypeError) return damaged('it is not UTF-8 text');
      return damaged(error instanceof SyntaxError ? 'it is not JSON' : messageOf(error));
    }
    if (!isMap(value)) return damaged('it is not a JSON object');
    if (typeof value.formatVersion === 'number' && value.formatVersion > FORMAT_VERSION) {
      return new UnreadableStack(
        'NEWER_FORMAT',
        `the local stack '${name}' is stored in format version ${value.formatVersion}, and this release reads up to ${FORMAT_VERSION}`,
        file,
        'upgrade sparkleformation',
      );
    }
    const field = value.name === name ? invalidField(value) : 'name';
    return field ? damaged(`its '${field}' is missing or wrong`) : (value as unknown as StackRecord);
  }

  /** Runs `work` under the lock. Callers in one process queue here instead of polling for it. */
  change<T>(work: (writer: Writer) => Promise<T>): Promise<T> {
    const locked = (): Promise<T> =>
      withLock(this.directory, (writer) => {
        const ignore = join(this.directory, '.gitignore');
        if (!fs.existsSync(ignore)) writer.write(ignore, '*\n');
        return work(writer);
      }).catch((error: unknown) => {
        throw error instanceof Error && 'syscall' in error ? this.unusable(error) : error;
      });
    const result = this.queue.then(locked, locked);
    this.queue = result;
    return result;
  }

  private unusable(error: unknown): SparkleError {
    return new SparkleError(
      {
        message: `cannot keep local stacks in ${this.directory}: ${messageOf(error)}`,
        hint: 'it must be a folder that you may read and write, on a disk with room',
      },
      { cause: error },
    );
  }
}
