// The references to a renamed resource that are written by hand: see `t.keepName`.

import { asMap, own } from '../../../support/values.js';
import type { Stack } from '../../contract/templates.js';
import { type ArmNode, mapCalls, text } from '../model/expression/index.js';
import { field, sameText } from '../model/keys.js';
import { readsState } from '../model/signatures.js';

/** The name in Azure of a renamed resource that is named after its logical name. `type` narrows the search. */
function keptRealName(stack: Stack, name: string, type?: string): string | undefined {
  const kept = stack.keptNames.get(name);
  const resource = kept === undefined ? undefined : own(asMap(stack.body.resources), kept);
  if (resource === undefined || field(resource, 'name') !== undefined) return undefined;
  return type === undefined || sameText(field(resource, 'type'), type) ? kept : undefined;
}

/** Updates the names that a call of `reference`, `resourceId` or the like gives as text, but not those in its arguments. */
export function followInCall(node: ArmNode, stack: Stack, symbolic: boolean): ArmNode {
  if (node.kind !== 'call' || stack.keptNames.size === 0) return node;
  const texts = node.args.map((arg) => (arg.kind === 'string' ? arg.value : ''));
  const typeAt = texts.findIndex((each) => /^[\w.]+\.\w+\/\w/.test(each));
  const [namespace, ...levels] = (texts[typeAt] ?? '').split('/').filter(Boolean);
  const keptAt = (name: string, index: number): string | undefined => {
    if (/^\w*resourceId$/i.test(node.name)) {
      const type = [namespace, ...levels.slice(0, index - typeAt)].join('/');
      return typeAt >= 0 && index > typeAt ? keptRealName(stack, name, type) : undefined;
    }
    if (index > 0 || !(readsState(node.name) || sameText(node.name, 'resourceInfo'))) return undefined;
    return symbolic ? stack.keptNames.get(name) : keptName(stack, name);
  };
  const kept = texts.map(keptAt);
  if (kept.every((name) => name === undefined)) return node;
  return { ...node, args: node.args.map((arg, index) => (kept[index] === undefined ? arg : text(kept[index]))) };
}

/** The same at any depth. It gives the very same node if nothing in it changes. */
export function followInExpression(node: ArmNode, stack: Stack, symbolic: boolean): ArmNode {
  if (stack.keptNames.size === 0) return node;
  let hasChanged = false;
  const followed = mapCalls(node, (call) => {
    const next = followInCall(call, stack, symbolic);
    hasChanged ||= next !== call;
    return next;
  });
  return hasChanged ? followed : node;
}

/** The new form of `name` or `Namespace/type/name`, as `dependsOn` and `reference` take them. */
export function keptName(stack: Stack, written: string): string | undefined {
  const [, type, name = written] = /^([^/]+\.[^/]+\/[^/]+)\/([^/]+)$/.exec(written) ?? [];
  const kept = keptRealName(stack, name, type);
  return kept && (type ? `${type}/${kept}` : kept);
}
