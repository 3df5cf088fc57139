import type { Change, Plan } from '../../providers/contract/driver.js';
import { inWrittenOrder } from '../../support/key-order.js';
import type { Json } from '../../support/values.js';
import type { Session } from '../operations/session.js';
import type { PlannedChange, StackPlan } from '../results.js';
import { accessChanges, unreadChildNotes } from './access.js';
import { dataOutcomes, withDisposals } from './data-loss.js';
import { withActualValues } from './drifted.js';
import type { Prepared } from './prepare.js';
import { possibleRenames } from './renames.js';
import { settingChanges } from './safeguards.js';
import { withSourceLines } from './source-lines.js';
import { explainChanges } from './values.js';
import { type Versions, versionsOf } from './versions.js';

/** A driver's plan with what only the templates and the parameters can add. It holds no secret. */
export async function stackPlan(
  session: Session,
  prepared: Prepared,
  plan: Pick<Plan, 'changes' | 'empty' | 'notes'>,
): Promise<StackPlan> {
  const { target, request, resolved, compilation, current, deployed } = prepared;
  const pending = resolved.changes.filter((change) => change.pending);
  const empty = plan.empty && pending.length === 0;
  const versions = await versionsOf(session, prepared);
  const {
    changes,
    access = [],
    ...outcomes
  } = await describeChanges(session, request.provider, plan.changes, versions);
  const notes = [...resolved.notes, ...tagNotes(current?.tags ?? {}, request.tags), ...plan.notes];
  const renames = compilation ? possibleRenames(changes, versions, compilation) : [];
  if (current && !deployed && !empty) {
    notes.push('the deployed template cannot be read, so old values may be missing and all access is shown as new');
  }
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
    parameters: (plan.empty ? pending : resolved.changes).map((change) => withoutSecrets(session, change)),
    ...(renames.length > 0 && { renames }),
    ...(settings.length > 0 && { settings }),
    notes: session.secrets.hide(notes),
  };
}

/** The parts of a plan that follow from its changes and the two versions of the stack. */
export async function describeChanges(
  session: Session,
  provider: string,
  reported: readonly Change[],
  versions: Versions,
): Promise<Pick<StackPlan, 'changes' | 'dataAtRisk' | 'retained' | 'snapshots' | 'access' | 'account' | 'region'>> {
  const changes = withDisposals(explainChanges(reported, versions), versions);
  const outcomes = dataOutcomes(changes, versions, (await session.provider(provider)).nesting.type);
  const masked = ({ values = [], policies, ...change }: PlannedChange): PlannedChange => ({
    ...change,
    values: values.map((value) => withoutSecrets(session, value)),
    ...(policies && { policies: policies.map((policy) => withoutSecrets(session, policy)) }),
  });
  return {
    changes: changes.map(masked),
    ...outcomes,
    access: accessChanges(withActualValues(versions, changes), changes).map((change) => ({
      ...change,
      summary: session.secrets.hide(change.summary),
    })),
    ...versions.identity,
  };
}

/** Only its values are masked: a name that happens to be like a secret must stay a name. */
export function withoutSecrets<T extends { before?: Json; after?: Json }>({ secrets }: Session, change: T): T {
  const { before, after } = change;
  return {
    ...change,
    ...inWrittenOrder(secrets.hide({ ...(before !== undefined && { before }), ...(after !== undefined && { after }) })),
  };
}

function tagNotes(before: Readonly<Record<string, string>>, after: Readonly<Record<string, string>>): string[] {
  const set = Object.entries(after).filter(([key, value]) => before[key] !== value);
  const removed = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
  return [
    ...(set.length > 0 ? [`tags set: ${set.map(([key, value]) => `${key}=${value}`).join(', ')}`] : []),
    ...(removed.length > 0 ? [`tags removed: ${removed.join(', ')}`] : []),
  ];
}
