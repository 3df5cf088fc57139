import type { Change } from '../../providers/contract/changes.js';
import type { Plan } from '../../providers/contract/driver.js';
import { inWrittenOrder } from '../../support/key-order.js';
import { MASK } from '../../values/secrets.js';
import type { Session } from '../operations/session.js';
import type { StackPlan } from '../results.js';
import { accessChanges, unreadChildNotes } from './access.js';
import { dataOutcomes, withDisposals } from './data-loss.js';
import { withActualValues } from './drifted.js';
import { withEvaluated } from './evaluated.js';
import { failureOf, type Releases, withImporters } from './importers.js';
import { outputChanges } from './outputs.js';
import type { Prepared } from './prepare.js';
import { versionsOf } from './prepared-versions.js';
import { possibleRenames } from './renames.js';
import { settingChanges } from './safeguards.js';
import { withSourceLines } from './source-lines.js';
import { explainChanges } from './values.js';
import type { Versions } from './versions.js';

/** What a driver's plan says, or an estimate in its place. */
export type PlannedParts = Pick<
  Plan,
  'changes' | 'evaluated' | 'outputs' | 'failure' | 'exportInUse' | 'empty' | 'notes'
>;

/**
 * A driver's plan with what only the templates and the parameters can add. It holds no secret. `releases` tells
 * whether another stack of the same run gives up its import of an export first.
 */
export async function stackPlan(
  session: Session,
  prepared: Prepared,
  plan: PlannedParts,
  releases: Releases = () => false,
): Promise<StackPlan> {
  const { target, request, resolved, compilation, current, deployed } = prepared;
  const pending = resolved.changes.filter((change) => change.pending);
  const empty = plan.empty && pending.length === 0;
  const versions = withEvaluated(await versionsOf(session, prepared), plan.evaluated);
  const {
    changes,
    access = [],
    ...outcomes
  } = await describeChanges(session, request.provider, plan.changes, versions);
  const notes = [...resolved.notes, ...tagNotes(current?.tags ?? {}, request.tags)];
  const renames = compilation ? possibleRenames(changes, versions, compilation) : [];
  if (current && !deployed && !empty) {
    notes.push('the deployed template cannot be read, so old values may be missing and all access is shown as new');
  }
  const hasNewSecret = resolved.changes.some(({ after }) => after === MASK);
  const outputs = empty ? [] : (plan.outputs ?? outputChanges({ versions, changes, current, hasNewSecret }));
  const imported = await withImporters(target, outputs, versions, current);
  const failure = failureOf(plan, imported.outputs, releases);
  notes.push(...session.secrets.hide(notesWith(plan, failure)), ...imported.notes);
  const settings = settingChanges(request, current);
  notes.push(...unreadChildNotes(changes, versions, (await session.provider(request.provider)).nesting.type));
  return {
    name: target.name,
    location: target.location.name,
    action: request.mode,
    empty,
    changes: compilation
      ? withSourceLines(changes, compilation, versions.after, session.configuration.folder)
      : changes,
    ...outcomes,
    access: empty ? [] : access,
    parameters: plan.empty ? pending : resolved.changes,
    outputs: imported.outputs,
    ...(renames.length > 0 && { renames }),
    ...(settings.length > 0 && { settings }),
    ...(failure !== undefined && { failure: session.secrets.hide(failure) }),
    notes,
  };
}

/** The parts of a plan that follow from its changes and the two versions of the stack. */
export async function describeChanges(
  session: Session,
  provider: string,
  reported: readonly Change[],
  versions: Versions,
): Promise<
  Pick<
    StackPlan,
    'changes' | 'dataAtRisk' | 'dataLeftBehind' | 'retained' | 'snapshots' | 'access' | 'account' | 'region'
  >
> {
  const changes = withDisposals(explainChanges(reported, versions), versions);
  const outcomes = dataOutcomes(changes, versions, (await session.provider(provider)).nesting.type);
  return {
    changes: inWrittenOrder(changes),
    ...outcomes,
    access: accessChanges(withActualValues(versions, changes), changes),
    ...versions.identity,
  };
}

/** The driver's notes, with the failure that still stands in place of the one that the driver foresaw. */
function notesWith({ notes, failure: foreseen }: PlannedParts, failure: string | undefined): string[] {
  const kept = notes.filter((note) => foreseen === undefined || foreseen === failure || !note.includes(foreseen));
  return failure === undefined || kept.some((note) => note.includes(failure))
    ? kept
    : [...kept, `this will fail: ${failure}`];
}

function tagNotes(before: Readonly<Record<string, string>>, after: Readonly<Record<string, string>>): string[] {
  const set = Object.entries(after).filter(([key, value]) => before[key] !== value);
  const removed = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
  return [
    ...(set.length > 0 ? [`tags set: ${set.map(([key, value]) => `${key}=${value}`).join(', ')}`] : []),
    ...(removed.length > 0 ? [`tags removed: ${removed.join(', ')}`] : []),
  ];
}
