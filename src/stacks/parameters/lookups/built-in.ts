import { parseTree } from 'jsonc-parser';
import type { Location } from '../../../config/locations.js';
import type { StoreReply, StoreRequest } from '../../../providers/contract/lookups.js';
import { parseJsonOrUndefined } from '../../../support/json.js';
import { nearest } from '../../../support/names.js';
import { isMap } from '../../../support/values.js';
import { lookupStandIn } from '../../../values/stand-ins.js';
import type { Answer } from './answer.js';
import type { LookupCall } from './read.js';

/** Answers built-in lookups from a location's stores, all in one request. A rehearsal gets stand-ins. */
export async function runBuiltInLookups(location: Location, calls: readonly LookupCall[]): Promise<Answer[]> {
  if (calls.length === 0) return [];
  if (location.provider === undefined) {
    return calls.map(({ map }) => ({ value: lookupStandIn(map), secret: map.lookup === 'secret', isStandIn: true }));
  }
  const { stores } = await location.driver();
  if (!stores) {
    const hint = "write a lookup of your own, and name it under 'lookups' in the configuration";
    return calls.map(() => ({ failure: `the provider ${location.provider} has no such lookup`, hint }));
  }
  // Several keys of one secret are read from a single copy of it, so that they belong to the same version.
  const ids = calls.map((call) => JSON.stringify(requestOf(call)));
  const distinct = [...new Set(ids)];
  const replies = await stores.read(distinct.map((id) => JSON.parse(id)));
  return calls.map(({ map }, index) => {
    const reply = replies[distinct.indexOf(ids[index] as string)] as StoreReply;
    return 'value' in reply && typeof map.key === 'string' ? memberOf(reply.value, map.key) : reply;
  });
}

function requestOf({ map }: LookupCall): StoreRequest {
  const { lookup, name, version_stage: versionStage, version_id: versionId } = map;
  return { lookup, name, versionStage, versionId } as StoreRequest;
}

/** One key of a secret in JSON. What is not a string keeps its text, so that a long number loses no digit. */
function memberOf(text: string, key: string): Answer {
  if (!isMap(parseJsonOrUndefined(text)))
    return { failure: 'the secret is not a JSON object', hint: "leave out 'key' to take all of it" };
  const members = new Map(parseTree(text)?.children?.map(({ children: [name, node] = [] }) => [name?.value, node]));
  const node = members.get(key);
  if (node === undefined || node.type === 'null') {
    const guess = node ? undefined : nearest(key, members.keys());
    return { failure: 'the secret has no value under that key', hint: guess && `did you mean '${guess}'?` };
  }
  const value = node.type === 'string' ? node.value : text.slice(node.offset, node.offset + node.length);
  return { value, secret: true };
}
