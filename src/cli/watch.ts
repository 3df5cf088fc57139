import { type FSWatcher, readdirSync, watch as watchFolder } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Project } from '../compiler/project.js';
import { watchedSources } from '../files/assets/watched.js';
import { changeTime, listFiles } from '../files/listing.js';
import { loadedFiles } from '../packs/modules/graph.js';
import { UsageError } from '../support/errors.js';
import type { CommandSpec, Invocation } from './command.js';
import { tellFailure } from './exit.js';
import { invocationOf } from './invocation.js';
import { paint, say } from './output.js';
import { templateOf } from './template.js';

const POLL_MILLISECONDS = 200;
/** A save is several events, such as emptying the file and then writing it. */
const SETTLE_MILLISECONDS = 10;

/**
 * Does a command's work, and again after each change to its sources, until it is interrupted.
 */
export async function watch(
  first: Invocation,
  spec: CommandSpec,
  work: (invocation: Invocation) => Promise<unknown>,
): Promise<never> {
  let invocation = first;
  let folders: string[] = [];
  for (;;) {
    const started = Date.now();
    try {
      invocation = await invocationOf(first, spec);
      folders = new Project(invocation.settings).packs.map((pack) => pack.folder);
      await work({ ...invocation, settings: { ...invocation.settings, defaults: true } });
    } catch (error) {
      if (error instanceof UsageError) throw error;
      tellFailure(error);
    }
    const before = versions(invocation, folders);
    // A file that was saved while the work ran may not have been seen.
    const finished = Date.now();
    if ([...before.values()].some((changed) => changed > started && changed <= finished)) continue;
    say(paint('dim', 'watching for changes; Ctrl-C stops'));
    const watched = new Set([...before.keys()].filter(Boolean).map((file) => dirname(file)));
    await untilChanged(watched, () => String([...versions(invocation, folders)]) !== String([...before]));
  }
}

/** Polls, since some file systems send no events. An event in one of the folders only brings the next look forward. */
async function untilChanged(folders: ReadonlySet<string>, hasChanged: () => boolean): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let wake = (): void => {};
  const watchers = [...folders].flatMap((folder): FSWatcher[] => {
    try {
      return [watchFolder(folder, () => wake()).on('error', () => {})];
    } catch {
      return [];
    }
  });
  try {
    while (!hasChanged()) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        timer = setTimeout(resolve, POLL_MILLISECONDS);
      });
      clearTimeout(timer);
      await pause(SETTLE_MILLISECONDS);
    }
  } finally {
    for (const watcher of watchers) watcher.close();
  }
}

/** When each source last changed. The command's own output files are left out. */
function versions(invocation: Invocation, folders: readonly string[]): Map<string, number> {
  const { configuration, flags, settings } = invocation;
  const outputs = [settings.writeToFile, settings.outputDir].flatMap((path) =>
    path === undefined ? [] : [resolve(path) + sep],
  );
  const listed = folders.flatMap((folder) => listFiles(folder).map((file) => join(folder, file)));
  const named = [
    ...loadedFiles,
    configuration.file ?? '',
    ...(flags.all ? [] : [resolve(templateOf(invocation))]),
    ...((flags.parametersFile ?? []) as string[]),
    ...(settings.compileParametersFile ?? []),
    ...(configuration.settings.compileParametersFile ?? []),
    ...(settings.resourceSchemas ?? []),
  ];
  const isSource = (file: string): boolean => !outputs.some((output) => (file + sep).startsWith(output));
  const sources = [...[...listed, ...watchedSources.files].filter(isSource), ...named];
  // In an asset's folder, a new file is a change. Its time is not read until an asset includes it.
  const present = [...watchedSources.folders].flatMap(pathsIn).filter(isSource);
  return new Map([
    ...present.map((file): [string, number] => [file, 0]),
    ...sources.map((file): [string, number] => [file, changeTime(file)]),
  ]);
}

function pathsIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}
