import { asMap, isMap, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { Stack } from '../../contract/templates.js';
import { DEPLOYMENT_VERSION, field, inlineTemplate, type TargetScope, targetScope } from '../model/keys.js';
import { armType, isVaultReference } from '../model/parameters.js';
import type { ValueTypes } from '../model/value-types.js';

const MAX_NAME = 64;

/**
 * The name that each child is deployed under. All the deployments of a resource group share one set of names, so a
 * name that occurs again further down the tree takes its ancestors' names in front.
 */
export function deploymentNames(root: Stack): Map<Stack, string> {
  const stacks = [...root.children.values()];
  for (const stack of stacks) stacks.push(...stack.children.values());
  const counts = new Map<string, number>();
  const ownName = (stack: Stack): string => stack.path.at(-1) ?? '';
  for (const key of stacks.map((stack) => ownName(stack).toLowerCase())) counts.set(key, (counts.get(key) ?? 0) + 1);

  const names = new Map<Stack, string>();
  const taken = new Set<string>();
  for (const stack of stacks) {
    const wanted = counts.get(ownName(stack).toLowerCase()) === 1 ? ownName(stack) : stack.path.join('-');
    let name = wanted.slice(-MAX_NAME);
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${wanted}-${number}`.slice(-MAX_NAME);
    taken.add(name.toLowerCase());
    names.set(stack, name);
  }
  return names;
}

/** Puts a child's template into the resource that deploys it. */
export function embedChild(resource: JsonMap, template: JsonMap): void {
  resource.apiVersion ??= DEPLOYMENT_VERSION;
  const defaults = { mode: 'Incremental', expressionEvaluationOptions: { scope: 'inner' } };
  resource.properties = { ...defaults, ...asMap(resource.properties), template };
}

/** Adds a `location` to a deployment that does not target a resource group. Azure keeps its record there. */
export function withLocation(deployment: JsonMap, holder: TargetScope): JsonMap {
  const has = (key: string): boolean => field(deployment, key) !== undefined;
  if (has('location') || has('resourceGroup') || has('existing')) return deployment;
  if (holder !== 'resourceGroup') return { ...deployment, location: '[deployment().location]' };
  const leavesGroup =
    (has('subscriptionId') || has('scope')) && targetScope(inlineTemplate(deployment)) !== 'resourceGroup';
  return leavesGroup ? { ...deployment, location: '[resourceGroup().location]' } : deployment;
}

/** Wraps each of a child's parameter values in `{ value }`, as ARM expects, and converts it to the declared type. */
export function wrapParameters(resource: JsonMap, types: ValueTypes): void {
  const properties = asMap(resource.properties);
  if (!isMap(properties.parameters)) return;
  properties.parameters = mapValues(properties.parameters, (value, name): Json => {
    if (isVaultReference(value)) return value;
    const type = armType(field(properties, 'template', 'parameters', name, 'type'));
    // Where the child wants no object, this can only be ARM's own form.
    const isWrapped = isMap(value) && type !== 'object' && Object.keys(value).join() === 'value';
    return { value: types.convert(isWrapped ? (value.value as Json) : value, type) };
  });
}
