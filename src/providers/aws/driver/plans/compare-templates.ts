import { asList, asMap, isMap, type JsonMap } from '../../../../support/values.js';
import type { Change, ChangeAction } from '../../../contract/driver.js';
import type { Catalog } from '../../model/catalog/spec.js';
import { compareProperties } from '../../model/compare-properties.js';
import { isSame } from '../../model/equality.js';
import { FOR_EACH, STACK_TYPE } from '../../model/keys.js';
import { unrollLoop } from '../../model/semantics/loops.js';
import { childOf, hasMacros, transformsOf, withoutChild } from '../../model/templates.js';
import type { StackUpdate } from './stack-update.js';

const ATTRIBUTES = ['Metadata', 'DeletionPolicy', 'UpdateReplacePolicy', 'UpdatePolicy', 'CreationPolicy'];

type Difference = Pick<Change, 'action' | 'properties'>;

const only = (action: ChangeAction): Difference => ({ action, properties: [] });

/**
 * The changes in a stack that no change set covers, from its templates, its live resources and the catalog.
 * `stackAction` is what happens to the stack itself. Conditions are not evaluated.
 */
export function compareTemplates(stack: StackUpdate, catalog: Catalog, stackAction: ChangeAction): Change[] {
  const written = [stack.after, stack.before].flatMap((template) => Object.keys(asMap(template.Resources)));
  const ids = new Set([...written, ...(stack.live?.resources.keys() ?? [])]);
  return [...ids].flatMap((id) => compareResource(stack, id, catalog, stackAction));
}

/** The change to one resource, if any, followed by the changes nested in it. */
export function compareResource(stack: StackUpdate, id: string, catalog: Catalog, stackAction: ChangeAction): Change[] {
  if (id.startsWith(FOR_EACH)) return addedByLoop(stack, id, stackAction);
  const difference = id.startsWith('Fn::') ? undefined : differenceOf(stack, id, catalog, stackAction);
  if (!difference) return [];
  const [before, after] = stack.pair('Resources', id);
  const liveType = stack.live?.resources.get(id)?.ResourceType;
  const type = String(asMap(after ?? before).Type ?? liveType);
  const below = [type, liveType].includes(STACK_TYPE)
    ? compareTemplates(stack.child(id), catalog, difference.action)
    : [];
  const isIdle = difference.action === 'modify' && difference.properties.length === 0 && below.length === 0;
  if (isIdle && isSame(childOf(before), childOf(after))) return [];
  return [{ stack: stack.path, id, type, ...difference }, ...below];
}

/** What a loop has made already is among the live resources. If its items are not written out, one stands for them. */
function addedByLoop(stack: StackUpdate, key: string, stackAction: ChangeAction): Change[] {
  const [before, after] = stack.pair('Resources', key);
  if (stackAction === 'remove' || (stackAction !== 'add' && stack.isUnchangedValue(before, after))) return [];
  return unrollLoop(after, (items) => asList(items).map((item) => (typeof item === 'object' ? '*' : String(item))))
    .filter(([id]) => !stack.live?.resources.has(id))
    .map(([id, resource]) => ({ stack: stack.path, id, type: String(asMap(resource).Type), ...only('add') }));
}

function differenceOf(
  stack: StackUpdate,
  id: string,
  catalog: Catalog,
  stackAction: ChangeAction,
): Difference | undefined {
  const [before, after] = stack.pair('Resources', id);
  const isLive = stack.live?.resources.has(id) ?? false;
  const exists = stackAction !== 'add' && (stack.live ? isLive : isMap(before));
  if (stackAction === 'remove') return exists ? only('remove') : undefined;
  if (!exists) {
    const isStillOff = stackAction !== 'add' && asMap(before).Condition && hasSameCondition(stack, id);
    return isMap(after) && !isStillOff ? only('add') : undefined;
  }
  const mayGo =
    stackAction !== 'modify' || (isLive && (stack.live?.failed || [stack.before, stack.after].some(hasMacros)));
  if (isMap(before) && isMap(after)) {
    const { action, properties } = editOf(stack, id, withoutChild(before), withoutChild(after), catalog);
    return { action: mayGo && action === 'modify' ? 'may-replace' : action, properties };
  }
  if (!isLive || (after === undefined && !mayGenerateResources(stack.after))) return only('remove');
  if (before !== undefined && isMap(stack.after.Resources) && !hasMacros(stack.after)) return only('remove');
  // No template shows what this resource is given: a transform, a module or an unreadable template decides.
  const isSameExpansion = transformsOf(stack.after).length > 0 && stack.expandsAlike();
  return isSameExpansion && !mayGo ? undefined : only('may-replace');
}

function editOf(stack: StackUpdate, id: string, before: JsonMap, after: JsonMap, catalog: Catalog): Difference {
  if (before.Type !== after.Type) return { action: 'replace', properties: ['Type'] };
  const { action, properties } = compareProperties(catalog, String(after.Type), before, after, {
    isSame: (old, next) => stack.isUnchangedValue(old, next),
    differs: (old, next) => stack.differs(old, next),
  });
  const attributes = ATTRIBUTES.filter((name) => !isSame(before[name], after[name]));
  const readsGlobals = String(after.Type).startsWith('AWS::Serverless::');
  if (readsGlobals && !stack.isUnchangedValue(stack.before.Globals, stack.after.Globals)) attributes.push('Globals');
  if (hasSameCondition(stack, id)) return { action, properties: [...properties, ...attributes] };
  // A condition that turns false deletes the resource.
  return {
    action: action === 'modify' ? 'may-replace' : action,
    properties: [...properties, 'Condition', ...attributes],
  };
}

function hasSameCondition(stack: StackUpdate, id: string): boolean {
  const [before, after] = stack.pair('Resources', id).map((each) => ({ Condition: asMap(each).Condition ?? null }));
  return stack.isUnchangedValue(before, after);
}

/** Whether a template may hold resources that it does not spell out. One that is not known may hold anything. */
function mayGenerateResources(template: JsonMap): boolean {
  if (!isMap(template.Resources) || transformsOf(template).length > 0 || hasMacros(template)) return true;
  return Object.values(template.Resources).some((resource) => String(asMap(resource).Type).endsWith('::MODULE'));
}
