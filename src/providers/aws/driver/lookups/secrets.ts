import { SecretsManager, type SecretValueEntry } from '@aws-sdk/client-secrets-manager';
import type { StoreReply } from '../../../contract/lookups.js';
import type { Session } from '../client/session.js';
import type { Reader } from './batches.js';

/** Reads Secrets Manager. A name may be an ARN. */
export async function readerFor(session: Session): Promise<Reader> {
  const api = await session.client(SecretsManager);
  return {
    batchSize: 20,
    async readMany(names) {
      const { SecretValues = [] } = await session.call('read Secrets Manager', () =>
        api.batchGetSecretValue({ SecretIdList: [...names] }),
      );
      return new Map(
        names.flatMap((name) => {
          const entry = SecretValues.find(({ ARN, Name }) => ARN === name || Name === name);
          return entry ? [[name, replyOf(entry)] as const] : [];
        }),
      );
    },
    async readOne({ name, versionId, versionStage }) {
      const input = { SecretId: name, VersionId: versionId, VersionStage: versionStage };
      return replyOf(await session.call('read Secrets Manager', () => api.getSecretValue(input)));
    },
  };
}

function replyOf({ SecretString }: Pick<SecretValueEntry, 'SecretString'>): StoreReply {
  if (SecretString !== undefined) return { value: SecretString, secret: true };
  return { failure: 'it is binary, and a parameter takes text', hint: 'store it as text, for example in base64' };
}
