import { join } from 'node:path';
import type { PipelineOptions } from '../../compiler/compile.js';
import type { Project } from '../../compiler/project.js';
import { readCached, today, writeCached } from '../../files/cache.js';
import { changeTime, listFiles } from '../../files/listing.js';
import { loadedFiles } from '../../packs/modules/graph.js';

/** The entry that holds the date of the last check of any template. */
const LAST_DAY = 'last day of validation';

/**
 * Starts a provider's slow checks while the template compiles, unless cached findings will probably answer them.
 * That is only a guess: a wrong one costs some time, and never changes a finding. `always` is for a process that will
 * check again.
 */
export function warmUpChecks(project: Project, always: boolean = false): PipelineOptions['onProvider'] {
  return async (provider, template) => {
    const checks = await provider.checks?.();
    if (!checks?.warmUp || !(mayHaveChanged(project, template) || always)) return;
    checks.warmUp();
    // A connection to a checker that is already running opens only once the event loop turns.
    await new Promise(setImmediate);
  };
}

/** Whether the date or a source file has changed since this was last asked about the template. */
function mayHaveChanged({ home, packs }: Project, { name, file }: { name: string; file?: string }): boolean {
  const key = `last validation ${home} ${name}`;
  const [now, last] = [Date.now(), Number(readCached(key)?.toString())];
  const isNewDay = readCached(LAST_DAY)?.toString() !== today();
  if (isNewDay) writeCached(LAST_DAY, today());
  const listed = packs.flatMap(({ folder }) => listFiles(folder).map((each) => join(folder, each)));
  const sources = new Set([...listed, ...loadedFiles, file ?? '']);
  // A template that was never checked in this folder may have been checked in another checkout.
  const isUnknown = Number.isNaN(last);
  const isOutdated = !isUnknown && (last < Date.parse(today()) || [...sources].some((each) => changeTime(each) > last));
  if (isUnknown || isOutdated) writeCached(key, String(now));
  return isNewDay || isOutdated;
}
