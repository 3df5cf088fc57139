import { createHash } from 'node:crypto';
import { type JsonMap, own } from '../../../support/values.js';
import { textOf } from '../../neutral/parameters.js';
import { stepsOf } from '../model/evaluator/references.js';
import { addressOf, collectionOf, realName } from '../model/resources.js';
import { familyOf } from '../model/type-table.js';

export const PROJECT = 'local-project';

/** What the service of a resource would answer about it: its properties, and what every such resource gains. */
export function stateOf(type: string, id: string, properties: JsonMap, seed: string): JsonMap {
  const family = familyOf(type);
  const [api, kind = ''] = family.split('.');
  const name = realName(id, properties);
  const path = (key: string): string =>
    `projects/${PROJECT}/${collectionOf(type)}/${textOf(own(properties, key)) ?? name}`;
  const address = addressOf(type, id, properties, PROJECT);
  const state: JsonMap = {
    id: BigInt(`0x1${seed.slice(0, 15)}`).toString(),
    ...properties,
    name,
    selfLink: address ? `https://www.googleapis.com/${address}` : `https://${api}.googleapis.com/v1/${path('name')}`,
  };
  if (api === 'pubsub') state.name = path(kind);
  if (family === 'storage.bucket') state.id = name;
  if (family === 'iam.serviceAccount') {
    state.email = `${textOf(properties.accountId) ?? name}@${PROJECT}.iam.gserviceaccount.com`;
  }
  if (family === 'sqladmin.instance') state.connectionName = `${PROJECT}:${properties.region ?? 'us-central1'}:${name}`;
  return state;
}

/** A value for an attribute that only the cloud knows. Addresses come from a range kept for documentation. */
export function madeUp(name: string, path: string, seed: string): string {
  const digest = createHash('sha256').update(`${seed}/${path}`).digest();
  const key = stepsOf(path).findLast((step) => /[a-z]/i.test(step)) ?? 'value';
  if (/(?:IP|[aA]ddress|IPv4|^endpoint|^host)$/.test(key)) return `203.0.113.${(digest.readUInt8(0) % 254) + 1}`;
  return `${name}-${key}-${digest.toString('hex').slice(0, 8)}`;
}
