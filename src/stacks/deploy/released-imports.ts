import { memoized } from '../../support/memo.js';
import { idOf, outputsOf } from '../parameters/applied-stacks.js';
import type { AppliedOffer } from '../parameters/applied-values.js';
import { endangeredExport } from '../plans/importers.js';
import { outputChanges } from '../plans/outputs.js';
import { estimateChanges } from './estimate.js';
import { existsAlready, importsOf, type Link, linksAmong } from './links.js';
import type { Survey } from './survey.js';

/** The deployed imports that a run gives up, of exports that it removes or may change. Their stacks must go first. */
export function releasedImports(surveys: readonly Survey[], next: readonly Link[]): Link[] {
  const endangered = memoized(endangeredIn);
  return linksAmong(surveys, 'before').filter((link) => {
    const { importer, exporter, import: wanted } = link;
    if (!('export' in wanted) || !canGoFirst(link, next)) return false;
    if (importsOf(importer, 'after').some((each) => 'export' in each && each.export === wanted.export)) return false;
    return endangered(exporter).includes(wanted.export);
  });
}

/** An importer cannot go first if it begins to read something that the exporter has yet to make. */
function canGoFirst({ importer, exporter }: Link, next: readonly Link[]): boolean {
  const present = exporter.current ? outputsOf(exporter.current) : [];
  const isNew = ({ applied }: AppliedOffer): boolean =>
    applied?.source === idOf(exporter.target) &&
    !present.some(({ stack, name }) => stack === applied.output.stack && name === applied.output.name);
  const imported = next.filter((link) => link.importer === importer && link.exporter === exporter);
  return ![...(importer.prepared?.offers.values() ?? [])].some(isNew) && imported.every(existsAlready);
}

function endangeredIn({ prepared, current, versions }: Survey): string[] {
  if (!prepared) return [];
  const changes = estimateChanges(versions, prepared);
  return outputChanges({ versions, changes, current }).flatMap((change) => endangeredExport(change) ?? []);
}
