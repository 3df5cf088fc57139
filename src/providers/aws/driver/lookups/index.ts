import { groupBy } from '../../../../support/groups.js';
import type { StoreReply, ValueStores } from '../../../contract/lookups.js';
import type { Session } from '../client/session.js';
import { readInBatches } from './batches.js';

const RESOURCE_TYPES = [
  'AWS::SSM::Parameter',
  'AWS::SecretsManager::Secret',
  'AWS::SecretsManager::SecretTargetAttachment',
];

const SERVICES = { ssm: () => import('./parameters.js'), secret: () => import('./secrets.js') };

/** Parameter Store and Secrets Manager. A service's client is loaded only if it is asked for something. */
export function valueStores(session: Session): ValueStores {
  return {
    resourceTypes: RESOURCE_TYPES,
    async read(requests) {
      const answered = await Promise.all(
        groupBy(requests, ({ lookup }) => lookup).map(async (group) => {
          const { readerFor } = await SERVICES[group[0].lookup]();
          return [...(await readInBatches(await readerFor(session), group, await session.region()))];
        }),
      );
      const replies = new Map(answered.flat());
      return requests.map((request) => replies.get(request) as StoreReply);
    },
  };
}
