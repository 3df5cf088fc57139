import type { StoreReply, StoreRequest, ValueStores } from '../../../contract/lookups.js';
import type { Session } from '../client/session.js';

const RESOURCE_TYPES = [
  'AWS::SSM::Parameter',
  'AWS::SecretsManager::Secret',
  'AWS::SecretsManager::SecretTargetAttachment',
];

/** Parameter Store and Secrets Manager. A service's client is loaded only if it is asked for something. */
export function valueStores(session: Session): ValueStores {
  return {
    resourceTypes: RESOURCE_TYPES,
    async read(requests) {
      const parameters = requests.filter(({ lookup }) => lookup === 'ssm');
      const secrets = requests.filter(({ lookup }) => lookup === 'secret');
      const [fromParameters, fromSecrets] = await Promise.all([
        parameters.length > 0
          ? import('./parameters.js').then(({ readParameters }) => readParameters(session, parameters))
          : [],
        secrets.length > 0 ? import('./secrets.js').then(({ readSecrets }) => readSecrets(session, secrets)) : [],
      ]);
      const replies = new Map<StoreRequest, StoreReply>([...fromParameters, ...fromSecrets]);
      return requests.map((request) => replies.get(request) as StoreReply);
    },
  };
}
