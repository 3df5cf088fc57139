import type { Json, JsonMap, Path } from '../../../../support/values.js';
import { isKnown, splitAtMarks, unresolvedCall } from '../../../../values/marks.js';
import { field, inlineTemplate, isDeployment, resourcesOf, sameText, spellingOf, targetScope } from '../keys.js';
import { providerPath, segmentsOf } from '../resource-ids.js';
import { type Destination, destinationId, MANAGEMENT_GROUPS } from './destination.js';
import { copies, decide, evaluate, type Frame, refuse } from './expressions.js';
import { EvaluationError, failEvaluation, str, toText } from './functions/values.js';

interface Identity {
  /** Both with those of its parents. */
  readonly type: string;
  readonly name: string;
  readonly resourceId: string;
  /** The ID of what holds it: a resource group, a subscription, or the resource that it extends. */
  readonly scope: string;
  /** Where its template is deployed, if it is a deployment. */
  readonly destination: Destination;
  /** The names and IDs that `dependsOn` and `reference()` may call it by. */
  readonly aliases: readonly string[];
}

/** One resource. Each copy of a loop is one, and so is a resource that is written inside another. */
export interface Instance extends Identity {
  readonly written: JsonMap;
  /** Where it is written. */
  readonly path: Path;
  readonly parent?: Instance;
  readonly frame: Frame;
  /** Its symbolic name, with and without its index, and the name of its loop. */
  readonly symbols: readonly string[];
  /** False if its condition is known to fail. */
  readonly isWanted: boolean;
  readonly isExisting: boolean;
  /** Its condition and the counts of its loops, where those are unknown. */
  readonly conditions: readonly Json[];
  /** The counts alone. With any, it represents all the copies. */
  readonly counts: readonly Json[];
}

/** The resources of a template or of a resource, unrolled. `loops` gains the name of each loop, even an empty one. */
export function instancesOf(
  holder: JsonMap,
  outer: Frame,
  home: Destination,
  loops: Set<string>,
  parent?: Instance,
): Instance[] {
  return resourcesOf(holder).flatMap(({ key, symbol, resource: written }) => {
    const loop = field(written, 'copy');
    const early = { ...outer, isEarly: true };
    const shared = [symbol ?? [], loop ? toText(evaluate(field(loop, 'name') ?? '', early)) : []].flat();
    if (loop) for (const name of shared) loops.add(name.toLowerCase());
    const { count, frames } = loop ? copies(loop, early, ['', ...shared]) : { count: 1, frames: [early] };
    const counts = [...(parent?.counts ?? []), ...(isKnown(count) ? [] : [count])];
    return frames.flatMap((frame) => {
      const test = evaluate(field(written, 'condition') ?? true, frame) ?? true;
      const condition = decide(/^(true|false)$/i.test(toText(test)) ? sameText(toText(test), 'true') : test, frame);
      const isWanted = condition !== false;
      const isExisting = evaluate(field(written, 'existing') ?? false, frame) === true;
      const own = symbol && loop ? `${symbol}[${frame.loops?.get('')}]` : symbol;
      const identity = tryIdentity(written, frame, home, parent, own, isWanted && !isExisting);
      const instance: Instance = {
        ...{ ...identity, written, parent, frame: { ...frame, isEarly: false }, isWanted, isExisting, counts },
        path: [...(parent?.path ?? []), spellingOf(holder, 'resources') ?? '', key],
        symbols: own ? [...shared, own] : shared,
        conditions: [...(isKnown(condition) ? [] : [condition]), ...counts],
      };
      // A resource's condition does not apply to the resources that are written inside it.
      return [instance, ...instancesOf(written, frame, home, loops, instance)];
    });
  });
}

/** Bicep names a resource that it does not deploy from values that may be null. Only its symbol then finds it. */
function tryIdentity(
  written: JsonMap,
  frame: Frame,
  home: Destination,
  parent: Instance | undefined,
  symbol: string = '',
  isDeployed: boolean,
): Identity {
  const type = toText(field(written, 'type') ?? '');
  const unnamed = { type, name: symbol, resourceId: symbol, scope: '', destination: home, aliases: [symbol] };
  // An extension's resource, such as one of Microsoft Graph, has no name and no ID in ARM.
  if (field(written, 'extension') ?? field(written, 'import')) return unnamed;
  try {
    const identity = identityOf(written, frame, home, parent);
    const { type, name } = identity;
    if (isDeployed && isKnown([type, name]) && (!providerPath(type, name.split('/')) || name.split('/').includes('')))
      frame.attempt('name', [name], () =>
        failEvaluation(`the resource '${name}' of type ${type} needs a name with one part for each level of its type`),
      );
    return identity;
  } catch (error) {
    if (isDeployed || !(error instanceof EvaluationError)) throw error;
    return unnamed;
  }
}

function identityOf(written: JsonMap, frame: Frame, home: Destination, parent: Instance | undefined): Identity {
  const text = (key: string): string | undefined => {
    const value = evaluate(field(written, key) ?? null, frame);
    return value === null ? undefined : toText(frame.attempt('invalid', [value], () => str(value)));
  };
  const ownType = text('type') ?? toText(refuse(frame, `the resource ${text('name') ?? ''} has no type`));
  const ownName = text('name') ?? toText(refuse(frame, `a resource of type ${ownType} has no name`));
  const above = /^[^/]+\.[^/]+\//.test(ownType) ? undefined : parent;
  const [type, name] = above ? [`${above.type}/${ownType}`, `${above.name}/${ownName}`] : [ownType, ownName];

  const [subscription, group, extended] = ['subscriptionId', 'resourceGroup', 'scope'].map(text);
  const template = inlineTemplate(written);
  const isInGroup = group || (home.scope === 'resourceGroup' && (!template || targetScope(template) === home.scope));
  const isGroup = sameText(type, 'Microsoft.Resources/resourceGroups');
  const placed: Destination = {
    ...home,
    ...((subscription || group) && { scope: isInGroup ? 'resourceGroup' : 'subscription' }),
    ...(isGroup && { scope: 'subscription' }),
    subscription: subscription || home.subscription,
    group: group || home.group,
    deployment: name,
  };
  const scope = extended ? scopeId(extended, destinationId(placed)) : (above?.scope ?? destinationId(placed));
  const path = providerPath(type, segmentsOf(name)) ?? `/providers/${type}/${name}`;
  const resourceId = isGroup ? `${scope}/resourceGroups/${name}` : scope + path;
  // A resource group's ID has no `providers` part, but `resourceId` gives it one, and ARM takes both.
  const ids = [resourceId, scope + path, path.slice('/providers/'.length)];
  const aliases = [...ids, `${type}/${name}`, name, segmentsOf(name).at(-1) ?? ''];
  // A deployment's `scope` is the tenant or a management group.
  const destination: Destination =
    extended && isDeployment(written)
      ? { ...placed, scope: scope ? 'managementGroup' : 'tenant', managementGroup: segmentsOf(scope).at(-1) ?? '' }
      : placed;
  return { type, name, resourceId, scope, destination, aliases };
}

/** A resource's `scope` is an ID, or the end of one from its namespace. */
function scopeId(scope: string, base: string): string {
  if (splitAtMarks(scope)[0] === '') return unresolvedCall('scope', [base, scope]);
  if (scope.startsWith('/')) return scope.replace(/\/$/, '');
  const path = `/providers/${scope}`;
  return path.toLowerCase().startsWith(MANAGEMENT_GROUPS.toLowerCase()) ? path : base + path;
}
