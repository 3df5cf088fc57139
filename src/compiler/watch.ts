import { type FSWatcher, readdirSync, watch as watchFolder } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { watchedSources } from '../files/assets/watched.js';
import { changeTime, isInside, listFiles } from '../files/listing.js';
import { loadedFiles } from '../packs/modules/graph.js';

const POLL_MILLISECONDS = 200;
/** A save is several events, such as emptying the file and then writing it. */
const SETTLE_MILLISECONDS = 10;

export interface Watch {
  work(): Promise<unknown>;
  /** What to watch besides the modules and assets that were read: the packs' folders, and other files. */
  sources(): { folders: readonly string[]; files: readonly string[]; outputs?: readonly (string | undefined)[] };
  onWatching?(): void;
  readonly signal?: AbortSignal;
}

/** Does the work, and again after each change to its sources, until the signal aborts. */
export async function watchSources({ work, sources, onWatching, signal }: Watch): Promise<void> {
  let latest = new Map<string, number>();
  while (!signal?.aborted) {
    const [started, earlier] = [Date.now(), latest];
    await work();
    const before = versions(sources());
    latest = before;
    // A file that was saved, added or removed while the work ran may not have been seen.
    const finished = Date.now();
    const wasMissed = ([file, time]: [string, number]): boolean => {
      const changed = time || (earlier.get(file) === 0 ? 0 : changeTime(file));
      const since = Math.max(started, endOfBuildThatChanges(file));
      return changed === 0 ? Boolean(earlier.get(file)) && since === started : changed > since && changed <= finished;
    };
    if (signal?.aborted || [...before].some(wasMissed)) continue;
    onWatching?.();
    await untilChanged(new Set([...before.keys()].filter(Boolean).map((file) => dirname(file))), signal, () => {
      latest = versions(sources());
      return String([...latest]) !== String([...before]);
    });
  }
}

/** 0, unless the file is in a folder that its own build keeps changing. */
function endOfBuildThatChanges(file: string): number {
  return Math.max(0, ...[...watchedSources.changedByBuild].map(([folder, end]) => (isInside(file, folder) ? end : 0)));
}

/** Polls, since some file systems send no events. An event in one of the folders only brings the next look forward. */
async function untilChanged(
  folders: ReadonlySet<string>,
  signal: AbortSignal | undefined,
  hasChanged: () => boolean,
): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let wake = (): void => {};
  const onEvent = (): void => wake();
  signal?.addEventListener('abort', onEvent);
  const watchers = [...folders].flatMap((folder): FSWatcher[] => {
    try {
      return [watchFolder(folder, onEvent).on('error', () => {})];
    } catch {
      return [];
    }
  });
  try {
    while (!signal?.aborted && !hasChanged()) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        timer = setTimeout(resolve, POLL_MILLISECONDS);
      });
      clearTimeout(timer);
      await pause(SETTLE_MILLISECONDS);
    }
  } finally {
    signal?.removeEventListener('abort', onEvent);
    for (const watcher of watchers) watcher.close();
  }
}

/** When each source last changed. The work's own output files are left out. */
function versions({ folders, files, outputs = [] }: ReturnType<Watch['sources']>): Map<string, number> {
  const listed = folders.flatMap((folder) => pathsIn(folder, listFiles));
  const isSource = (file: string): boolean =>
    !outputs.some((output) => output !== undefined && (file + sep).startsWith(resolve(output) + sep));
  const sources = [...[...listed, ...watchedSources.files].filter(isSource), ...loadedFiles, ...files];
  // In an asset's folder, a new file is a change. Its time is not read until an asset includes it.
  const present = [...watchedSources.folders].flatMap((folder) => pathsIn(folder, readdirSync)).filter(isSource);
  return new Map([
    ...present.map((file): [string, number] => [file, 0]),
    ...sources.map((file): [string, number] => [file, changeTime(file)]),
  ]);
}

/** A folder may be removed at any moment. */
function pathsIn(folder: string, list: (folder: string) => string[]): string[] {
  try {
    return list(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}
