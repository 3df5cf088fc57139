import { realpathSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { type Problem, SparkleError } from '../../support/errors.js';
import { streamAtomically } from '../write.js';
import type { AssetFile } from './asset-file.js';
import type { BundledCode, BundleSettings } from './bundle.js';
import { type AssetContent, contentOf, type Entry, fileEntry, hashOfEntries, memoryEntry } from './entries.js';
import { recordOutput } from './own-output.js';
import { sensitiveFiles } from './sensitive.js';
import { watchedSources } from './watched.js';

export interface AssetRequest {
  /** An absolute path that exists. */
  readonly path: string;
  readonly bundle?: BundleSettings;
  /** A command that makes the asset from the folder at `path`. `exclude` then applies to that folder. */
  readonly build?: readonly string[];
  readonly exclude: readonly string[];
  /** A single file is zipped too, unless it is an archive already. */
  readonly needsArchive: boolean;
}

export interface BuiltAsset {
  readonly file: AssetFile;
  /** What it holds once it is unzipped. */
  readonly contents: readonly AssetContent[];
  readonly warnings: readonly Problem[];
  readonly bundle?: BundledCode;
}

/** Lists, bundles or builds an asset's files, and names it by their hashes. */
export async function buildAsset(request: AssetRequest, signal?: AbortSignal): Promise<BuiltAsset> {
  const { path, bundle, build, exclude, needsArchive } = request;
  const stats = statSync(path);
  if (bundle) {
    if (!stats.isFile() || !/\.[cm]?[jt]sx?$/.test(path)) {
      throw new SparkleError({
        message: `cannot bundle ${path}: it is not a TypeScript or JavaScript file`,
        hint: 'name the file that exports the handler, or leave bundle out',
      });
    }
    const { entries, ...rest } = await (await import('./bundle.js')).bundleEntries(realpathSync(path), bundle);
    return { file: archiveOf(path, entries), contents: entries, ...rest };
  }
  if (stats.isDirectory()) {
    const { entries, warnings } = build
      ? await (await import('./built.js')).builtEntries({ command: build, source: realpathSync(path), signal }, exclude)
      : (await import('./folder.js')).folderEntries(path, exclude);
    return {
      file: archiveOf(path, entries),
      contents: entries,
      warnings: [...warnings, ...sensitiveFiles(path, entries)],
    };
  }
  if (build) {
    throw new SparkleError({
      message: `cannot build ${path}: it is not a folder`,
      hint: 'name the folder that holds it',
    });
  }
  if (!stats.isFile()) throw new SparkleError(`the asset ${path} is neither a file nor a folder`);
  watchedSources.files.add(realpathSync(path));
  const entry = fileEntry(basename(path), realpathSync(path), stats);
  const zipped = needsArchive ? await (await import('../zip/list.js')).listZip(path) : undefined;
  const file = needsArchive && !zipped ? archiveOf(path, [entry]) : copyOf(path, entry);
  return { file, contents: zipped ?? [entry], warnings: sensitiveFiles(path, zipped ?? [entry]) };
}

/** An asset that holds a template's JSON. */
export function templateAsset(source: string, text: string): AssetFile {
  return copyOf(source, memoryEntry('template.json', text));
}

function archiveOf(source: string, entries: readonly Entry[]): AssetFile {
  return assetFile(`${hashOfEntries(entries)}.zip`, source, entries, async (read) => {
    const { zipPieces } = await import('../zip/write.js');
    const modeOf = ({ isLink, executable }: Entry): number => (isLink ? 0o120777 : executable ? 0o100755 : 0o100644);
    return zipPieces(
      entries.map((entry) => ({
        name: entry.name,
        bytes: entry.bytes,
        mode: modeOf(entry),
        content: () => read(entry),
      })),
    );
  });
}

function copyOf(source: string, entry: Entry): AssetFile {
  const extension = /^\.\w{1,16}$/.exec(extname(entry.name))?.[0] ?? '';
  return assetFile(entry.hash + extension, source, [entry], async (read) => read(entry));
}

type Producer = (read: (entry: Entry) => Iterable<Uint8Array>) => Promise<Iterable<Uint8Array>>;

function assetFile(name: string, source: string, entries: readonly Entry[], produce: Producer): AssetFile {
  return {
    name: `assets/${name}`,
    source,
    bytes: entries.reduce((sum, { bytes }) => sum + bytes, 0),
    async write(file, onProgress): Promise<void> {
      let total = 0;
      function* read(entry: Entry): Generator<Uint8Array> {
        for (const chunk of contentOf(entry)) {
          total += chunk.length;
          onProgress?.(total);
          yield chunk;
        }
      }
      await streamAtomically(file, await produce(read));
      recordOutput(file, [{ source }]);
    },
  };
}
