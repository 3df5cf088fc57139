import { isDeepStrictEqual } from 'node:util';
import { asMap, type Json, type JsonMap, type Path } from '../../../support/values.js';
import { textOf } from '../../neutral/parameters.js';
import { familyOf } from './type-table.js';

/** The properties that identify a resource. Changing one replaces the resource. */
const IDENTITY = new Set(
  'name zone region location project projectId parent accountId instanceId datasetReference tableReference topic subscription bucket instance host datasetId clusterId keyRingId cryptoKeyId secretId managedZone'.split(
    ' ',
  ),
);

/** The properties that wrap a whole resource, whose name is then inside them. */
const WRAPPERS = new Set(['cluster', 'nodePool']);

/** Whether a change from `before` to `after`, at this path of a resource's properties, may name another resource. */
export function isIdentifying([key = '', inner]: Path, before: Json | undefined, after: Json | undefined): boolean {
  if (!WRAPPERS.has(key)) return IDENTITY.has(key);
  return inner === undefined ? !isDeepStrictEqual(asMap(before).name, asMap(after).name) : inner === 'name';
}

/** The name that a resource has in its own service. */
export function realName(name: string, properties: JsonMap): string {
  return textOf(properties.name) ?? name;
}

/** The collection that a type's resources are in: `addresses` for `compute.v1.globalAddress`. */
export function collectionOf(type: string): string {
  const kind = (familyOf(type).split('.').at(-1) ?? '').replace(/^(?:global|region)([A-Z])/, (_, first) =>
    first.toLowerCase(),
  );
  return `${kind.replace(/(?<![aeiou])y$/, 'ie').replace(/s$/, 'se')}s`;
}

/** Where a resource is below `https://www.googleapis.com/`, for the types whose address follows from a template. */
export function addressOf(type: string, name: string, properties: JsonMap, project: string): string | undefined {
  const family = familyOf(type);
  const last = (text: string): string => encodeURIComponent(text.split('/').at(-1) ?? '');
  const itself = last(realName(name, properties));
  if (family === 'storage.bucket') return `storage/v1/b/${itself}`;
  if (!family.startsWith('compute.') || family.startsWith('compute.xpn')) return undefined;
  const [zone, region] = [textOf(properties.zone), textOf(properties.region)];
  const scope = zone ? `zones/${last(zone)}` : region ? `regions/${last(region)}` : 'global';
  return `compute/v1/projects/${last(textOf(properties.project) ?? project)}/${scope}/${collectionOf(type)}/${itself}`;
}
