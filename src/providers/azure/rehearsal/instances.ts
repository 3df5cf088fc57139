import { asList, type Json, type JsonMap } from '../../../support/values.js';
import { failEvaluation, str } from '../model/functions/values.js';
import { field, isDeployment, resourcesOf, sameText, targetScope } from '../model/keys.js';
import { providerPath } from '../model/resource-ids.js';
import { copies, evaluate, type Frame, holds } from './evaluate.js';
import { type Destination, destinationId } from './scope-functions.js';

/** One resource to deploy: a turn of a loop or a child counts by itself. */
export interface Instance {
  readonly written: JsonMap;
  readonly frame: Frame;
  /** Both with those of its parents. */
  readonly type: string;
  readonly name: string;
  readonly id: string;
  readonly destination: Destination;
  /** All that `dependsOn` may call it, in lower case. */
  readonly aliases: readonly string[];
  /** False if its condition fails. */
  readonly wanted: boolean;
  readonly existing: boolean;
}

/** The resources of a template or of a resource, unrolled. `loops` gains the name of each loop, even an empty one. */
export function instancesOf(
  holder: JsonMap,
  outer: Frame,
  home: Destination,
  loops: Set<string>,
  parent?: Instance,
): Instance[] {
  return resourcesOf(holder).flatMap(({ symbol, resource: written }) => {
    const loop = field(written, 'copy');
    const loopName = loop === undefined ? undefined : str(evaluate(field(loop, 'name') ?? null, outer));
    const shared = [symbol, loopName].flatMap((name) => name?.toLowerCase() ?? []);
    if (loop !== undefined) for (const name of shared) loops.add(name);
    const frames = loop === undefined ? [outer] : copies(loop, outer, ['', ...shared]);
    return frames.flatMap((frame, index) => {
      const own = symbol !== undefined && loop !== undefined ? [`${symbol.toLowerCase()}[${index}]`] : [];
      const instance = instanceOf(written, frame, home, [...shared, ...own], parent);
      return [instance, ...instancesOf(written, frame, home, loops, instance)];
    });
  });
}

function instanceOf(written: JsonMap, frame: Frame, home: Destination, aliases: string[], parent?: Instance): Instance {
  const read = (key: string): Json | undefined => {
    const value = field(written, key);
    return value === undefined ? undefined : evaluate(value, frame);
  };
  const text = (key: string): string | undefined => {
    const value = read(key);
    return value === undefined ? undefined : str(value);
  };
  const ownType = text('type') ?? failEvaluation(`the resource ${text('name') ?? ''} has no type`);
  const ownName = text('name') ?? failEvaluation(`a resource of type ${ownType} has no name`);
  const isRelative = parent !== undefined && !/^[^/]+\.[^/]+\//.test(ownType);
  const type = isRelative ? `${parent.type}/${ownType}` : ownType;
  const name = isRelative ? `${parent.name}/${ownName}` : ownName;
  const condition = read('condition') ?? true;
  const wanted =
    typeof condition === 'string' && /^(true|false)$/i.test(condition) ? sameText(condition, 'true') : holds(condition);

  const path = providerPath(type, name.split('/'));
  if (wanted && (path === undefined || name.split('/').includes(''))) {
    failEvaluation(`the resource '${name}' of type ${type} needs a name with one part for each level of its type`);
  }
  const subscription = text('subscriptionId');
  const isWide = isDeployment(written) && targetScope(field(written, 'properties', 'template')) !== 'resourceGroup';
  const group = text('resourceGroup') ?? (isWide && subscription !== undefined ? undefined : home.group);
  const destination = { subscription: subscription ?? home.subscription, group, deployment: name };
  const scope = text('scope');
  const base = scope?.startsWith('/')
    ? scope.replace(/^\/$/, '')
    : destinationId(destination) + (scope ? `/providers/${scope}` : '');
  const id = sameText(type, 'Microsoft.Resources/resourceGroups')
    ? destinationId({ ...destination, group: name })
    : base + (path ?? `/providers/${type}/${name}`);
  const names = [
    id,
    id.slice(base.length + '/providers/'.length),
    // A resource group's ID has no `providers` part, but `resourceId` gives it one, and ARM takes both.
    base + (path ?? ''),
    `${type}/${name}`,
    name,
    name.split('/').at(-1) ?? '',
  ];
  const all = new Set([...aliases, ...names.map((each) => each.toLowerCase())]);
  return {
    written,
    frame,
    type,
    name,
    id,
    destination,
    aliases: [...all],
    wanted,
    existing: read('existing') === true,
  };
}

/** What a resource's `dependsOn` names. */
export function dependenciesOf({ written, frame }: Instance): string[] {
  return asList(evaluate(field(written, 'dependsOn') ?? [], frame)).map(str);
}
