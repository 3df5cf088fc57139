import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Problem, SparkleError } from '../../support/errors.js';
import { sha256 } from '../../support/sha256.js';
import { cacheFolder } from '../cache.js';
import { inTemporaryFolder, removeStale } from '../temporary.js';
import { type BuildCommand, runCommand } from './command.js';
import { type Entry, hashOfEntries } from './entries.js';
import { folderEntries, type Listing } from './folder.js';
import { watchedSources } from './watched.js';

const HOUR = 60 * 60 * 1000;
/** How long an unused build is kept, and one whose source has been built again since. Another run may be reading it. */
const KEPT = { latest: 30 * 24 * HOUR, superseded: HOUR };
/** A change during one build may be the user's. After this many builds in a row, it is taken to be the build's own. */
const SELF_CHANGING_BUILDS = 3;

/** For each source folder, how many builds in a row have ended with it changed. */
const changingBuilds = new Map<string, number>();

/** The files that a command writes to `SFN_OUTPUT`. It runs only if the cache has no result for this source. */
export async function builtEntries(build: BuildCommand, exclude: readonly string[]): Promise<Listing> {
  const { command, source } = build;
  const readSource = (): Entry[] => folderEntries(source, exclude, 'source').entries;
  const before = readSource();
  const builds = buildsFolder();
  const family = `sfn-build-${sha256(JSON.stringify([source, command, process.platform, process.arch])).slice(0, 16)}`;
  let result = join(builds, `${family}-${hashOfEntries(before)}`);
  const warnings: Problem[] = [];
  if (!existsSync(result)) {
    await inTemporaryFolder(builds, async (folder) => {
      const output = join(folder, 'output');
      mkdirSync(output);
      let changed: string | undefined;
      try {
        await runCommand(build, output, join(folder, 'log'));
      } finally {
        changed = firstDifference(before, readSource());
        countBuild(source, changed !== undefined);
      }
      if (!existsSync(output) || folderEntries(output, [], 'built').entries.length === 0) throw wroteNothing(source);
      if (changed !== undefined) {
        // It is not known which version of the source was built, so no later run may find this result.
        result = join(builds, `${family}-${sha256(folder)}`);
        warnings.push(changedSource(source, changed));
      }
      keep(output, result);
    });
    removeStale(builds, (name, age) => age > (name.startsWith(family) ? KEPT.superseded : KEPT.latest));
  }
  utimesSync(result, new Date(), new Date());
  const listing = folderEntries(result, [], 'built');
  return { ...listing, warnings: [...warnings, ...listing.warnings] };
}

/** A watcher works again after a change that came during its work, so a build's own changes would never let it rest. */
function countBuild(source: string, hasChangedSource: boolean): void {
  const count = hasChangedSource ? (changingBuilds.get(source) ?? 0) + 1 : 0;
  changingBuilds.set(source, count);
  if (count >= SELF_CHANGING_BUILDS) watchedSources.changedByBuild.set(source, Date.now());
}

/** Another run may have built the same meanwhile, and its result is as good. */
function keep(output: string, result: string): void {
  try {
    utimesSync(output, new Date(), new Date());
    renameSync(output, result);
  } catch (error) {
    if (!existsSync(result)) throw error;
  }
}

let withoutCache: string | undefined;

/** With no cache, builds last as long as the process. */
function buildsFolder(): string {
  const cache = cacheFolder();
  if (cache) {
    mkdirSync(join(cache, 'builds'), { recursive: true, mode: 0o700 });
    return join(cache, 'builds');
  }
  if (withoutCache === undefined) {
    const folder = mkdtempSync(join(tmpdir(), 'sfn-asset-builds-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    withoutCache = folder;
  }
  return withoutCache;
}

function firstDifference(before: readonly Entry[], after: readonly Entry[]): string | undefined {
  const hashes = new Map(before.map(({ name, hash }) => [name, hash]));
  const changed = after.find(({ name, hash }) => hashes.get(name) !== hash || !hashes.delete(name));
  return changed?.name ?? [...hashes.keys()][0];
}

function wroteNothing(source: string): SparkleError {
  return new SparkleError({
    message: `the build of ${source} wrote no files`,
    hint: "it must write to the folder that the environment variable SFN_OUTPUT names; only a shell expands '$SFN_OUTPUT'",
  });
}

function changedSource(source: string, file: string): Problem {
  return {
    message: `${join(source, file)} changed during the build of its folder, so the build will run again next time`,
    hint: "if the build writes it, leave it out of the source with t.asset's exclude, or with a .sfnignore",
  };
}
