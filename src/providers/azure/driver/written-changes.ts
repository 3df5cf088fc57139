import { isDeepStrictEqual } from 'node:util';
import { asMap, type JsonMap, own } from '../../../support/values.js';
import type { Change } from '../../contract/driver.js';
import type { Outline, OutlineResource } from '../../contract/provider.js';

/** The changes that two texts of one stack show, for where Azure gives no preview. Its children are left out. */
export function writtenChanges(stack: string, before: Outline | undefined, after: Outline | undefined): Change[] {
  const ownResources = (outline: Outline | undefined): Map<string, OutlineResource> =>
    new Map(
      outline?.resources.filter(({ child }) => !child).map((each) => [`${each.type}/${each.id}`.toLowerCase(), each]),
    );
  const [old, next] = [ownResources(before), ownResources(after)];
  const changes: Change[] = [];
  for (const [key, { id, type, body }] of next) {
    const was = old.get(key);
    const properties = was ? differences(was.body, body) : [];
    if (!was || properties.length > 0) changes.push({ stack, id, type, action: was ? 'modify' : 'add', properties });
  }
  for (const [key, { id, type }] of old) {
    if (!next.has(key)) changes.push({ stack, id, type, action: 'remove', properties: [] });
  }
  return changes;
}

function differences(before: JsonMap, after: JsonMap): string[] {
  const flat = ({ properties, ...rest }: JsonMap): JsonMap => ({ ...asMap(properties), ...rest });
  const [old, next] = [flat(before), flat(after)];
  return Object.keys({ ...next, ...old }).filter((key) => !isDeepStrictEqual(own(old, key), own(next, key)));
}
