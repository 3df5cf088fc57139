// Combines what-if's answer with the templates, so that a plan also covers what what-if leaves out.
import type { WhatIfChange, WhatIfOperationResult } from '@azure/arm-resources';
import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import type { Change } from '../../../contract/changes.js';
import { DEPLOYMENT_TYPE, sameText } from '../../model/keys.js';
import { parseId } from '../../model/resource-ids.js';
import type { Session } from '../client/session.js';
import { History, stackPathsOf } from '../stacks/history.js';
import { managedIds, statusOf } from '../stacks/read.js';
import { type Comparison, changeOf, declaredChange, reportedValues } from './changes.js';
import type { Declared } from './declared.js';
import { Inventory, isCertain, isVolatile } from './inventory.js';
import { removals } from './removals.js';
import type { Submission } from './submission.js';
import { isUnexplained, reportsSkipping } from './what-if.js';

export interface Preview {
  readonly changes: Change[];
  /** Notes on what what-if could not preview. */
  readonly limits: string[];
  readonly notes: string[];
  /** Whether what-if itself reported any of the changes. */
  readonly hasReportedChanges: boolean;
}

export async function compare(
  session: Session,
  stack: DeploymentStack | undefined,
  { template, deployed, body }: Pick<Submission, 'template' | 'deployed' | 'body'>,
): Promise<Comparison> {
  const { settings } = session;
  return {
    before: new Inventory(settings, deployed, stack ?? {}),
    after: new Inventory(settings, template, body),
    managed: managedIds(stack),
    stackPaths: stackPathsOf(await new History(session).read(stack?.properties?.deploymentId)),
    wasCompleted: stack !== undefined && sameText(statusOf(stack), 'succeeded'),
  };
}

/** Without what-if's `result`, everything is read from the templates. */
export function preview(session: Session, comparison: Comparison, result: WhatIfOperationResult | undefined): Preview {
  const { managed } = comparison;
  // By lower-case resource ID, or by declaration where the ID is not known.
  const changes = new Map<string | Declared, Change>();
  const limits: string[] = [];
  const notes: string[] = [];
  const entries = [...(result?.changes ?? []), ...(result?.potentialChanges ?? [])].filter(isDeployedResource);

  for (const entry of entries) {
    const { resourceId = '', changeType } = entry;
    if (!isPreviewed(entry)) {
      limits.push(`Azure cannot preview ${resourceId}: ${entry.unsupportedReason ?? 'it gives no reason'}`);
      continue;
    }
    const isManaged = managed.has(resourceId.toLowerCase());
    const values = changeType === 'Create' ? [] : reportedValues(comparison, entry);
    if (changeType !== 'Create' && isManaged && values.length === 0 && !isUnexplained(entry)) continue;
    const action = changeType === 'Create' ? 'add' : 'modify';
    const change = changeOf(comparison, resourceId, stackOf(comparison, entry), action, values);
    changes.set(resourceId.toLowerCase(), change);
    if (action === 'modify' && !isManaged) notes.push(takeoverNote(change));
  }
  const hasReportedChanges = changes.size > 0 || (result?.changes ?? []).some((each) => each.changeType === 'Delete');

  const unpreviewed = result ? unpreviewedIn(comparison, result) : comparison.after.all;
  const staying = new Set((result?.changes ?? []).filter(isDeployedResource).map(lowerCaseId));
  for (const declared of unpreviewed) {
    const found = declaredChange(comparison, declared);
    if (found && !changes.has(found.key)) changes.set(found.key, found.change);
  }
  // What-if lists an existing resource as ignored if the template that names it was skipped.
  for (const { resourceId = '', changeType } of result?.changes ?? []) {
    if (changeType !== 'Ignore' || managed.has(resourceId.toLowerCase())) continue;
    const declared = comparison.after.candidatesFor(resourceId).find(isCertain);
    const added = declared && changes.get(declared);
    if (!added) continue;
    changes.set(declared, { ...added, action: 'modify' });
    notes.push(takeoverNote(added));
  }
  const skipped = [...new Set(unpreviewed.map(({ stack }) => stack))].filter(Boolean);
  if (result && skipped.length > 0) {
    limits.push(
      `Azure cannot preview ${skipped.join(', ')}: changes there are worked out from the templates and their values`,
    );
  }
  const leaving = removals(session, comparison, { staying, unpreviewed, reported: result?.changes ?? [] });
  for (const [key, change] of leaving.changes) {
    const { values, properties } = changes.get(key) ?? {};
    const merged = {
      properties: [...change.properties, ...(properties ?? [])],
      values: [...(change.values ?? []), ...(values ?? [])],
    };
    changes.delete(key);
    changes.set(key, values && change.action === 'may-replace' ? { ...change, ...merged } : change);
  }
  return { changes: [...changes.values()], limits, notes: [...notes, ...leaving.notes], hasReportedChanges };
}

function takeoverNote({ id, type }: Change): string {
  return `${id} (${type}) exists already: the stack takes it over, and it goes when the stack does`;
}

export const lowerCaseId = ({ resourceId = '' }: WhatIfChange): string => resourceId.toLowerCase();

/** What-if also lists the group's other resources, and nested deployments, which a stack does not manage. */
export function isDeployedResource({ changeType, resourceId = '' }: WhatIfChange): boolean {
  return changeType !== 'Ignore' && changeType !== 'Delete' && !sameText(parseId(resourceId).type, DEPLOYMENT_TYPE);
}

export function isPreviewed({ changeType, resourceId = '' }: WhatIfChange): boolean {
  return changeType !== 'Unsupported' && resourceId.startsWith('/');
}

/** The path of a resource's stack. What-if gives one flat list, and does not always say where an entry is from. */
export function stackOf(comparison: Comparison, entry: WhatIfChange): string {
  const candidates = comparison.after.candidatesFor(entry.resourceId ?? '');
  const recorded = comparison.stackPaths.get(lowerCaseId(entry));
  const likely =
    candidates.find(({ stack }) => stack === recorded) ?? candidates.find((each) => !each.takesRuntimeValues);
  return provenStackOf(comparison, entry) ?? likely?.stack ?? recorded ?? candidates[0]?.stack ?? '';
}

function provenStackOf({ after }: Comparison, { resourceId = '', deploymentId }: WhatIfChange): string | undefined {
  const stacks = [...new Set(after.candidatesFor(resourceId).map(({ stack }) => stack))];
  if (stacks.length === 1) return stacks[0];
  const name = deploymentId?.split('/').at(-1);
  return stacks.find((stack) => stack !== '' && sameText(name, stack.split('/').at(-1) ?? ''));
}

/** The declarations that what-if's answer does not account for. It may skip a nested deployment without saying so. */
function unpreviewedIn(comparison: Comparison, result: WhatIfOperationResult): Declared[] {
  const { after } = comparison;
  const listed = (result.changes ?? []).filter(isDeployedResource);
  const previewed = listed.filter(isPreviewed);
  const matched = new Set(previewed.flatMap(({ resourceId = '' }) => after.candidatesFor(resourceId)));
  const seenStacks = new Set(previewed.map((entry) => provenStackOf(comparison, entry)));
  return after.all.filter((declared) => {
    const { stack, name, scope, conditions, takesRuntimeValues } = declared;
    if (!matched.has(declared)) return true;
    if (isCertain(declared)) return false;
    // The entry that it matches may be that of another resource of the same type.
    if (previewed.length < listed.length && isVolatile([name, scope, ...conditions])) return true;
    return reportsSkipping(result, stack) || (takesRuntimeValues && !seenStacks.has(stack));
  });
}
