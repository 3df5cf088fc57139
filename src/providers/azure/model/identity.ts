import { type ArmNode, call, callOf, integer, mapCalls, member, text } from './expression/index.js';
import type { TargetScope } from './keys.js';

/** What a resource's ID is made from. */
export interface Identity {
  readonly type: string;
  /** With its parents' names: `vnet/subnet`. */
  readonly name: ArmNode;
  /** The resource that it extends. */
  readonly scope?: ArmNode;
  readonly subscriptionId?: ArmNode;
  readonly resourceGroup?: ArmNode;
}

/** The call that gives a resource's ID in a template for this scope. */
export function idOf({ type, name, scope, subscriptionId, resourceGroup }: Identity, target: TargetScope): ArmNode {
  const own = [text(type), ...segments(name, type.replace(/\/$/, '').split('/').length - 1)];
  if (scope) return call('extensionResourceId', absolute(scope, target), ...own);
  const subscription = subscriptionId ? [subscriptionId] : [];
  if (resourceGroup) return call('resourceId', ...subscription, resourceGroup, ...own);
  if (subscriptionId) return call('subscriptionResourceId', subscriptionId, ...own);
  return call(target === 'resourceGroup' ? 'resourceId' : `${target}ResourceId`, ...own);
}

/** `parent/child`. */
export function childName(parent: ArmNode, child: ArmNode): ArmNode {
  return joined([...partsOf(parent), text('/'), ...partsOf(child)]);
}

/** A looped resource's name or ID as another loop must write it, to mean the copy with the same index. */
export function inLoop(node: ArmNode, loop: string | true): ArmNode {
  return mapCalls(node, (each) => {
    if (!callOf(each, 'copyIndex')) return each;
    const offset = each.args.slice(each.args[0]?.kind === 'string' ? 1 : 0);
    return call('copyIndex', ...(loop === true ? [] : [text(loop)]), ...offset);
  });
}

/** `resourceId` takes each level's name by itself. */
function segments(name: ArmNode, count: number): ArmNode[] {
  if (count <= 1) return [name];
  const groups: ArmNode[][] = [[]];
  for (const part of partsOf(name)) {
    const pieces = part.kind === 'string' ? part.value.split('/').map(text) : [part];
    for (const [index, piece] of pieces.entries()) {
      if (index > 0) groups.push([]);
      groups.at(-1)?.push(piece);
    }
  }
  if (groups.length === count) return groups.map(joined);
  const split = call('split', name, text('/'));
  return Array.from({ length: count }, (_, index) => ({ kind: 'index', of: split, index: integer(index) }));
}

function partsOf(node: ArmNode): readonly ArmNode[] {
  return callOf(node, 'concat')?.args.flatMap(partsOf) ?? [node];
}

function joined(parts: readonly ArmNode[]): ArmNode {
  const merged: ArmNode[] = [];
  for (const part of parts) {
    const last = merged.at(-1);
    if (part.kind === 'string' && last?.kind === 'string') merged.splice(-1, 1, text(last.value + part.value));
    else if (part.kind !== 'string' || part.value !== '') merged.push(part);
  }
  return merged.length > 1 ? call('concat', ...merged) : (merged[0] ?? text(''));
}

/** A `scope` may be an ID, or start at the namespace: `Microsoft.Storage/storageAccounts/name`. */
function absolute(scope: ArmNode, target: TargetScope): ArmNode {
  const [start] = callOf(scope, 'format')?.args ?? partsOf(scope);
  if (start?.kind !== 'string' || !/^\w+\.\w/.test(start.value)) return scope;
  const holder = target === 'tenant' ? [] : [member(call(target), 'id')];
  return joined([...holder, text('/providers/'), ...partsOf(scope)]);
}
