import { accessSync, constants, readdirSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { isFile } from '../listing.js';
import type { BundledCode } from './bundle.js';
import type { AssetContent } from './entries.js';

/** The files that an asset holds or would hold, for a check to look at. Every name is a path with `/`. */
export interface Archive {
  file(name: string): AssetContent | undefined;
  /** The names of the files and folders directly in a folder. */
  list(folder: string): string[];
  readonly bundle?: BundledCode;
}

export function archiveOfEntries(entries: readonly AssetContent[], bundle?: BundledCode): Archive {
  return {
    bundle,
    file: (name) => entries.find((entry) => entry.name === name),
    list(folder) {
      const prefix = posix.join('/', folder, '/').slice(1);
      const within = entries.filter(({ name }) => name.startsWith(prefix));
      return [...new Set(within.map(({ name }) => name.slice(prefix.length).split('/')[0] as string))];
    },
  };
}

/** What packaging a path would give. Of a folder, only what is asked for is read. Undefined if it cannot be read. */
export async function archiveOfPath(path: string): Promise<Archive | undefined> {
  const contentOf = (name: string, from: string): AssetContent => {
    const { size, mode } = statSync(from);
    try {
      accessSync(from, constants.R_OK);
      return { name, from, bytes: size, executable: (mode & 0o111) !== 0 };
    } catch {
      // Packaging says that it cannot be read.
      return { name, bytes: size };
    }
  };
  const list = (folder: string): string[] => {
    try {
      return readdirSync(join(path, folder)).sort();
    } catch {
      return [];
    }
  };
  if (isFile(path)) {
    const listing = (await import('../zip/list.js')).listZip(path);
    return listing
      .then((zipped) => archiveOfEntries(zipped ?? [contentOf(basename(path), path)]))
      .catch(() => undefined);
  }
  // The listing has the true letter case, which matters to Lambda though it may not to this disk.
  const has = (name: string): boolean => list(posix.dirname(name)).includes(basename(name)) && isFile(join(path, name));
  const file = (name: string): AssetContent | undefined => (has(name) ? contentOf(name, join(path, name)) : undefined);
  return list('').length > 0 ? { file, list } : undefined;
}
