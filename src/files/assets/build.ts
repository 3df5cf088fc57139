import { realpathSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Problem, SparkleError } from '../../support/errors.js';
import { streamAtomically } from '../write.js';
import type { AssetFile } from './asset-file.js';
import type { BundleSettings } from './bundle.js';
import { contentOf, type Entry, fileEntry, memoryEntry, sha256 } from './entries.js';
import { sensitiveFiles } from './sensitive.js';

export interface AssetRequest {
  /** An absolute path that exists. */
  readonly path: string;
  readonly bundle?: BundleSettings;
  readonly exclude: readonly string[];
  /** A single file is zipped too, unless it is an archive already. */
  readonly needsArchive: boolean;
}

export interface BuiltAsset {
  readonly file: AssetFile;
  /** What it holds once it is unzipped. */
  readonly contents: readonly { readonly name: string; readonly bytes: number }[];
  readonly warnings: readonly Problem[];
}

/** Lists or bundles an asset's files, and names it by their hashes. */
export async function buildAsset({ path, bundle, exclude, needsArchive }: AssetRequest): Promise<BuiltAsset> {
  const stats = statSync(path);
  if (bundle) {
    if (!stats.isFile() || !/\.[cm]?[jt]sx?$/.test(path)) {
      throw new SparkleError({
        message: `cannot bundle ${path}: it is not a TypeScript or JavaScript file`,
        hint: 'name the file that exports the handler, or leave bundle out',
      });
    }
    const { entries, warnings } = await (await import('./bundle.js')).bundleEntries(realpathSync(path), bundle);
    return { file: archiveOf(path, entries), contents: entries, warnings };
  }
  if (stats.isDirectory()) {
    const entries = (await import('./folder.js')).folderEntries(path, exclude);
    return { file: archiveOf(path, entries), contents: entries, warnings: sensitiveFiles(path, entries) };
  }
  if (!stats.isFile()) throw new SparkleError(`the asset ${path} is neither a file nor a folder`);
  const entry = fileEntry(basename(path), realpathSync(path), stats);
  const zipped = needsArchive ? await (await import('./zip.js')).listZip(path) : undefined;
  const file = needsArchive && !zipped ? archiveOf(path, [entry]) : copyOf(path, entry);
  return { file, contents: zipped ?? [entry], warnings: sensitiveFiles(path, zipped ?? [entry]) };
}

/** An asset that holds a template's JSON. */
export function templateAsset(source: string, text: string): AssetFile {
  return copyOf(source, memoryEntry('template.json', text));
}

function archiveOf(source: string, entries: readonly Entry[]): AssetFile {
  // Changing what is hashed renames every archive, which updates every deployed function.
  const hash = sha256(JSON.stringify(entries.map(({ name, executable, hash }) => [name, executable, hash])));
  return assetFile(`${hash}.zip`, source, entries, async (write, onRead) =>
    (await import('./zip.js')).writeZip(entries, write, onRead),
  );
}

function copyOf(source: string, entry: Entry): AssetFile {
  const extension = /^\.\w{1,16}$/.exec(extname(entry.name))?.[0] ?? '';
  return assetFile(entry.hash + extension, source, [entry], async (write, onRead) => {
    for (const chunk of contentOf(entry)) {
      write(chunk);
      onRead(chunk.length);
      await nextTurn();
    }
  });
}

type Producer = (write: (chunk: Uint8Array) => void, onRead: (bytes: number) => void) => Promise<void>;

function assetFile(name: string, source: string, entries: readonly Entry[], produce: Producer): AssetFile {
  return {
    name: `assets/${name}`,
    source,
    bytes: entries.reduce((sum, { bytes }) => sum + bytes, 0),
    write(file, onProgress): Promise<void> {
      let read = 0;
      const onRead = (bytes: number): void => {
        read += bytes;
        onProgress?.(read);
      };
      return streamAtomically(file, (write) => produce(write, onRead));
    },
  };
}
