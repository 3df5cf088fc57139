import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { SparkleError } from '../support/errors.js';

/** Makes the path of an existing module absolute. A package's name, and a function, stay as they are. */
export function moduleFrom<T>(folder: string, entry: T): T | string {
  const isFile = typeof entry === 'string' && /^\.|\.[cm]?[jt]s$/.test(entry) && existsSync(resolve(folder, entry));
  return isFile ? resolve(folder, entry) : entry;
}

/** The file of a module that the configuration names. */
export function moduleFile(
  { folder, file }: { folder: string; file?: string },
  spec: string,
  kind: 'callback' | 'lookup',
): string {
  if (isAbsolute(spec)) return spec;
  try {
    return createRequire(join(folder, 'package.json')).resolve(spec);
  } catch {
    throw new SparkleError({
      message: `cannot find the ${kind} module '${spec}'`,
      place: file === undefined ? undefined : { file },
      hint: 'give a path from the configuration file, with its extension, or install the package',
    });
  }
}
