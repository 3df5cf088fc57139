import type { Session } from '../operations/session.js';
import { idOf, outputsOf } from '../parameters/applied-stacks.js';
import type { AppliedOffer } from '../parameters/applied-values.js';
import { endangeredExport } from '../plans/importers.js';
import { outputChanges } from '../plans/outputs.js';
import { versionsOf } from '../plans/versions.js';
import { estimateChanges } from './estimate.js';
import { existsAlready, type Link, linksAmong } from './links.js';
import type { Survey } from './survey.js';

/** The deployed imports that a run gives up, of exports that it removes or may change. Their stacks must go first. */
export async function releasedImports(
  session: Session,
  surveys: readonly Survey[],
  next: readonly Link[],
): Promise<Link[]> {
  const endangered = new Map<Survey, string[]>();
  const released: Link[] = [];
  for (const link of linksAmong(surveys, 'before')) {
    const { importer, exporter, import: wanted } = link;
    if (!('export' in wanted) || !canGoFirst(link, next)) continue;
    if (importer.after.imports().some((each) => 'export' in each && each.export === wanted.export)) continue;
    const names = endangered.get(exporter) ?? (await endangeredIn(session, exporter));
    endangered.set(exporter, names);
    if (names.includes(wanted.export)) released.push(link);
  }
  return released;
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

async function endangeredIn(session: Session, { prepared, current }: Survey): Promise<string[]> {
  if (!prepared) return [];
  const [versions, changes] = [await versionsOf(session, prepared), await estimateChanges(session, prepared)];
  return outputChanges({ versions, changes, current }).flatMap((change) => endangeredExport(change) ?? []);
}
