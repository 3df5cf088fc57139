import { asMap, isMap, type JsonMap } from '../../../../support/values.js';
import { isKnown, readableText } from '../../../../values/marks.js';
import type { Change, ChangeAction } from '../../../contract/changes.js';
import { isSame } from '../../model/equality.js';
import { isModule, STACK_TYPE } from '../../model/keys.js';
import { samKind, withGlobals } from '../../model/sam/index.js';
import { transformsOf } from '../../model/templates.js';
import type { StackUpdate } from './stack-update.js';

type Difference = Pick<Change, 'action' | 'properties'>;

const only = (action: ChangeAction): Difference => ({ action, properties: [] });

/**
 * The changes in a stack that no change set covers, from its evaluated templates, its live resources and the catalog.
 * `stackAction` is what happens to the stack itself.
 */
export function compareTemplates(stack: StackUpdate, stackAction: ChangeAction): Change[] {
  const declared = [stack.next, stack.old].flatMap(({ declared }) => Object.keys(declared.declarations));
  const liveIds = new Map(
    [...(stack.live?.resources.keys() ?? [])].map((id) => [stack.old.declared.sam?.resolve(id) ?? id, id]),
  );
  const ids = new Set([...declared, ...liveIds.keys()]);
  return [...ids].flatMap((id) => compareResource(stack, id, stackAction, liveIds.get(id)));
}

/** The change to one resource, if any, followed by the changes nested in it. SAM adds a hash to some live IDs. */
export function compareResource(
  stack: StackUpdate,
  id: string,
  stackAction: ChangeAction,
  liveId: string = id,
): Change[] {
  const live = stack.live?.resources.get(liveId);
  const difference = differenceOf(stack, id, stackAction, live !== undefined);
  if (!difference) return [];
  const [old, next] = [stack.old.declared.get(id), stack.next.declared.get(id)];
  const type = String((next ?? old)?.type ?? live?.type);
  const below = [type, live?.type].includes(STACK_TYPE) ? compareTemplates(stack.child(id), difference.action) : [];
  const isUntouched = difference.action === 'modify' && difference.properties.length === 0 && below.length === 0;
  if (isUntouched && isSame(old?.child, next?.child)) return [];
  return [{ stack: stack.path, id: readableText(id), type, ...difference }, ...below];
}

function differenceOf(
  stack: StackUpdate,
  id: string,
  stackAction: ChangeAction,
  isLive: boolean,
): Difference | undefined {
  const [old, next] = [stack.old.declared.get(id), stack.next.declared.get(id)];
  const exists = stackAction !== 'add' && (stack.live ? isLive : old !== undefined);
  if (stackAction === 'remove') return exists ? only('remove') : undefined;
  if (!exists) {
    const isUndecided = old && (old.body.Condition !== undefined || !isKnown(id));
    const isStillAbsent = stackAction !== 'add' && isUndecided && old.body.Condition === next?.body.Condition;
    return next && !isStillAbsent ? only('add') : undefined;
  }
  const mayBeRemoved = stackAction !== 'modify' || (isLive && (stack.live?.failed || stack.hasMacros));
  if (old && next) {
    const { action, properties } = stack.editOf(old, next) ?? { action: 'modify', properties: editedForSam(stack, id) };
    return { action: mayBeRemoved && action === 'modify' ? 'may-replace' : action, properties };
  }
  const isDescribed = old ? isMap(stack.after.Resources) && !stack.hasMacros : !mayHideResources(stack);
  if (!isLive || (!next && isDescribed)) return only('remove');
  // No template shows what this resource is given: a transform, a module or an unreadable template decides.
  const isSameExpansion = transformsOf(stack.after).length > 0 && stack.expandsAlike();
  return isSameExpansion && !mayBeRemoved ? undefined : only('may-replace');
}

/** The edited properties of a SAM resource. What SAM makes of some of them is not in the evaluated stack. */
function editedForSam(stack: StackUpdate, id: string): string[] {
  const [before, after] = stack.pair('Resources', id).map((each) => asMap(each)) as [JsonMap, JsonMap];
  if (!samKind(after.Type)) return [];
  const [old, next] = [withGlobals(stack.before, before), withGlobals(stack.after, after)];
  return Object.keys({ ...old, ...next }).filter((key) => !stack.isUnchangedValue(old[key], next[key]));
}

/** Whether the new template may hold resources that it does not spell out. One that is not known may hold anything. */
function mayHideResources({ after, next, hasMacros }: StackUpdate): boolean {
  if (!isMap(after.Resources) || next.macros.length > 0 || hasMacros) return true;
  return next.resources().some(({ id, type }) => !isKnown(id) || isModule(type));
}
