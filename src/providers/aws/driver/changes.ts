import { isDeepStrictEqual } from 'node:util';
import type { ResourceChange, ResourceChangeDetail } from '@aws-sdk/client-cloudformation';
import { asMap, own } from '../../../support/values.js';
import type { Change, ChangeAction } from '../../contract/driver.js';
import type { Catalog } from '../model/catalog/spec.js';
import { STACK_TYPE } from '../model/keys.js';
import { type ChangeSet, isUnchanged } from './change-set.js';
import { compareTemplates } from './compare.js';
import type { Scope } from './scope.js';

/** A change set's changes, through its children, less those that it only supposes and that cannot happen. */
export function changesIn(set: ChangeSet, scope: Scope, catalog: Catalog): Change[] {
  return set.changes.flatMap((reported) => {
    const { LogicalResourceId: id = '', ResourceType: type = '', Details: details = [] } = reported;
    const child = set.children.get(id);
    const modified = reported.Action === 'Modify';
    // At the root a static finding is sure. Below it, even those may come from a stand-in for an unknown value.
    const supposed = modified && (scope.path !== '' || details.every((each) => each.Evaluation === 'Dynamic'));
    if (supposed && scope.isSteady(id)) return [];
    const properties = [...new Set(details.flatMap(({ Target }) => Target?.Name ?? Target?.Attribute ?? []))];
    const change: Change = { stack: scope.path, id, type, action: actionOf(reported, scope), properties };
    if (type !== STACK_TYPE) return [change];
    if (modified && child && isUnchanged(child) && isDeepStrictEqual(...scope.pair('Resources', id))) return [];
    const below = child?.changes.length
      ? changesIn(child, scope.child(id), catalog)
      : child && modified
        ? []
        : compareTemplates(scope.child(id), catalog, change.action);
    return [{ ...change, properties: properties.filter((name) => name !== 'Properties') }, ...below];
  });
}

function actionOf(change: ResourceChange, scope: Scope): ChangeAction {
  if (change.Action === 'Add' || change.Action === 'Import') return 'add';
  if (change.Action === 'Remove') return 'remove';
  if (change.Replacement === 'Conditional') return 'may-replace';
  if (change.Action === 'Dynamic') return change.ResourceType === STACK_TYPE ? 'modify' : 'may-replace';
  if (change.Replacement !== 'True') return 'modify';
  const causes = (change.Details ?? []).filter((each) => each.Target?.RequiresRecreation === 'Always');
  const doubtful = (cause: ResourceChangeDetail): boolean => isDoubtful(cause, change.LogicalResourceId ?? '', scope);
  return causes.length > 0 && causes.every(doubtful) ? 'may-replace' : 'replace';
}

/** Whether a property is written as before, and seems to change only through a value that is not known yet. */
function isDoubtful(cause: ResourceChangeDetail, id: string, scope: Scope): boolean {
  const [before, after] = scope
    .pair('Resources', id)
    .map((resource) => own(asMap(asMap(resource).Properties), cause.Target?.Name ?? ''));
  if (!isDeepStrictEqual(before, after) || !scope.isGuessed(after)) return false;
  return cause.ChangeSource !== 'ParameterReference' || scope.isGuessed({ Ref: cause.CausingEntity ?? '' });
}

/** Whether CloudFormation looked at a stack and did not list this resource. */
export function isUntouched(root: ChangeSet, path: string, id: string): boolean {
  let set: ChangeSet | undefined = root;
  for (const name of path.split('/').filter(Boolean)) set = set?.children.get(name);
  return set !== undefined && !set.changes.some((change) => change.LogicalResourceId === id);
}
