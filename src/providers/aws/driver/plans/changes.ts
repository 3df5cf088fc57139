import type { ResourceChange, ResourceChangeDetail } from '@aws-sdk/client-cloudformation';
import { asMap, own } from '../../../../support/values.js';
import type { Change, ChangeAction } from '../../../contract/changes.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { isSame } from '../../model/equality.js';
import { STACK_TYPE } from '../../model/keys.js';
import { withoutChild } from '../../model/templates.js';
import { compareResource, compareTemplates } from './compare-templates.js';
import { isDrift, isDrifted } from './drift.js';
import { dependsOnPlaceholder, mayBeMisjudged, readsPlaceholder } from './placeholders.js';
import { type ChangeSet, changeSetAt, hasNoChanges, type ReportedChange } from './read-change-set.js';
import type { Fate, StackUpdate } from './stack-update.js';
import { propertyNameOf, valuesOf } from './values.js';

const SEVERITY: readonly ChangeAction[] = ['modify', 'add', 'import', 'may-replace', 'replace', 'remove'];
const DISPOSALS: Readonly<Record<string, Change['disposal']>> = {
  Delete: 'delete',
  Retain: 'retain',
  Snapshot: 'snapshot',
};

/**
 * The changes of a change set and of its children. Those that the live stacks prove false are left out, and those
 * that the change set may have missed are added from the templates.
 */
export function changesIn(set: ChangeSet, stack: StackUpdate): Change[] {
  const reported = set.changes.flatMap((each) => translate(each, set, stack));
  const missed = Object.keys(asMap(stack.after.Resources))
    .filter((id) => mayBeMisjudged(stack, id))
    .flatMap((id) => compareResource(stack, id, 'modify'));
  const merged = new Map<string, Change>();
  for (const change of [...reported, ...missed]) {
    const path = pathOf(change.stack, change.id);
    const first = merged.get(path) ?? change;
    const action = SEVERITY.indexOf(change.action) > SEVERITY.indexOf(first.action) ? change.action : first.action;
    merged.set(path, { ...first, action, properties: [...new Set([...first.properties, ...change.properties])] });
  }
  return [...merged.values()];
}

/** What a change set says about a resource. See `UpdateFacts`. */
export function reportedFor(root: ChangeSet, stack: StackUpdate, id: string): Fate | undefined {
  const set = changeSetAt(root, stack.path);
  if (!set || mayBeMisjudged(stack, id)) return undefined;
  const change = set.changes.find((each) => each.LogicalResourceId === id);
  if (!change) return 'unchanged';
  const isKept =
    change.Action === 'Modify' && change.Replacement === 'False' && change.ResourceDriftStatus !== 'DELETED';
  return isKept ? 'in-place' : 'may-be-new';
}

function translate(reported: ReportedChange, set: ChangeSet, stack: StackUpdate): Change[] {
  const { LogicalResourceId: id = '', ResourceType: type = '' } = reported;
  if (isFalseAddOrRemove(reported, stack)) return [];
  const details = remainingDetails(reported, stack);
  const action = actionOf(reported, details, stack);
  const properties = [...new Set(details.map(propertyNameOf).filter(Boolean))];
  const disposal = own(DISPOSALS, reported.PolicyAction?.replace('ReplaceAnd', '') ?? '');
  const isDisposed = disposal && !['add', 'import', 'modify'].includes(action);
  const change: Change = { stack: stack.path, id, type, action, properties, ...(isDisposed && { disposal }) };
  const isFalseAlarm = isFalseModify(reported, stack);
  if (type !== STACK_TYPE) {
    const values = valuesOf(reported, properties, stack);
    return isFalseAlarm ? [] : [{ ...change, ...(values.length > 0 && { values }) }];
  }
  const child = set.children.get(id);
  const isCovered = child && (reported.Action === 'Modify' || (action === 'add' && child.changes.length > 0));
  const compare = (): Change[] => compareTemplates(stack.child(id), action === 'import' ? 'add' : action);
  const below = isCovered ? changesIn(child, stack.child(id)) : compare();
  const isUnchanged = action === 'modify' && child && hasNoChanges(child) && isSame(...stack.pair('Resources', id));
  if (below.length === 0 && (isFalseAlarm || isUnchanged)) return [];
  return [{ ...change, properties: properties.filter((name) => name !== 'Properties') }, ...below];
}

/** Whether the change set only suspects a change. A `Static` one is certain, unless it came from a placeholder. */
function isSuspicion(detail: ResourceChangeDetail, id: string, stack: StackUpdate): boolean {
  if (isDrift(detail)) return false;
  if (detail.Evaluation === 'Dynamic') return true;
  const [, property] = stack.property(id, propertyNameOf(detail));
  return dependsOnPlaceholder(stack, property ?? withoutChild(asMap(stack.pair('Resources', id)[1])));
}

/** Whether a resource is reported as modified although it is given exactly what it has. */
function isFalseModify(reported: ResourceChange, stack: StackUpdate): boolean {
  const { LogicalResourceId: id = '', Details: details = [] } = reported;
  if (reported.Action !== 'Modify' || !stack.isUnchangedResource(id)) return false;
  if (reported.ResourceType === STACK_TYPE && (stack.parent || details.length === 0)) return true;
  return (details.length > 0 ? details : [{}]).every((detail) => isSuspicion(detail, id, stack));
}

/** Whether a resource is added or removed only because its condition was evaluated with a placeholder. */
function isFalseAddOrRemove(reported: ResourceChange, stack: StackUpdate): boolean {
  const { LogicalResourceId: id = '', Action } = reported;
  if (isDrifted(reported) || !stack.live || Action !== (stack.live.resources.has(id) ? 'Remove' : 'Add')) return false;
  return mayBeMisjudged(stack, id) && stack.isUnchangedResource(id);
}

/** The details of a change, less those about a property that is only suspected, and is proved to stay the same. */
function remainingDetails(reported: ResourceChange, stack: StackUpdate): ResourceChangeDetail[] {
  const { LogicalResourceId: id = '', Details: details = [] } = reported;
  const isDisproved = (name: string): boolean => {
    const [before, after] = stack.property(id, name);
    if (after === undefined || !stack.isComparable || !stack.isUnchangedValue(before, after)) return false;
    return details.every((detail) => propertyNameOf(detail) !== name || isSuspicion(detail, id, stack));
  };
  const disproved = new Set([...new Set(details.map(propertyNameOf))].filter(isDisproved));
  return details.filter((detail) => !disproved.has(propertyNameOf(detail)));
}

function actionOf(change: ResourceChange, details: readonly ResourceChangeDetail[], stack: StackUpdate): ChangeAction {
  if (change.Action === 'Add') return 'add';
  if (change.Action === 'Import') return 'import';
  if (change.Action === 'Remove') return 'remove';
  if (change.ResourceDriftStatus === 'DELETED') return 'add';
  if (change.Action === 'Dynamic') return change.ResourceType === STACK_TYPE ? 'modify' : 'may-replace';
  if (change.Replacement !== 'True' && change.Replacement !== 'Conditional') return 'modify';
  const mayRecreate = ({ Target }: ResourceChangeDetail): boolean =>
    (Target?.RequiresRecreation ?? 'Never') !== 'Never';
  if (change.Details?.some(mayRecreate) && !details.some(mayRecreate)) return 'modify';
  if (change.Replacement === 'Conditional') return 'may-replace';
  if (!details.some(mayRecreate)) return 'replace';
  const causes = details.filter((each) => each.Target?.RequiresRecreation === 'Always');
  return causes.every((cause) => isUncertain(cause, change.LogicalResourceId ?? '', stack)) ? 'may-replace' : 'replace';
}

/** Whether a property was not edited, and appears to change only because it reads a placeholder. */
function isUncertain(cause: ResourceChangeDetail, id: string, stack: StackUpdate): boolean {
  const [before, after] = stack.property(id, propertyNameOf(cause));
  if (isDrift(cause) || stack.differs(before, after)) return false;
  const isFromResource = cause.ChangeSource === 'ResourceReference' || cause.ChangeSource === 'ResourceAttribute';
  if (cause.Evaluation === 'Dynamic' && isFromResource) return true;
  if (!readsPlaceholder(stack, after)) return false;
  return cause.ChangeSource !== 'ParameterReference' || readsPlaceholder(stack, { Ref: cause.CausingEntity ?? '' });
}
