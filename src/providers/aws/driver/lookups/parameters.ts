import { type Parameter, SSM } from '@aws-sdk/client-ssm';
import type { StoreReply } from '../../../contract/lookups.js';
import type { Session } from '../client/session.js';
import type { Reader } from './batches.js';

/** Reads Parameter Store. A name may be an ARN, and may end in `:VERSION` or `:LABEL`. */
export async function readerFor(session: Session): Promise<Reader> {
  const ssm = await session.client(SSM);
  return {
    batchSize: 10,
    async readMany(names) {
      const { Parameters = [] } = await session.call('read Parameter Store', () =>
        ssm.getParameters({ Names: [...names], WithDecryption: true }),
      );
      // The reply has its own order, and gives the version or label apart from the name.
      return new Map(
        names.flatMap((name) => {
          const matches = Parameters.filter(({ Name, ARN, Selector = '' }) =>
            [Name, ARN].some((each) => each + Selector === name),
          );
          return matches.length === 1 ? [[name, replyOf(matches[0])] as const] : [];
        }),
      );
    },
    async readOne({ name }) {
      const { Parameter } = await session.call('read Parameter Store', () =>
        ssm.getParameter({ Name: name, WithDecryption: true }),
      );
      return replyOf(Parameter);
    },
  };
}

function replyOf({ Value, Type }: Parameter = {}): StoreReply {
  return Value === undefined
    ? { failure: 'the reply has no value' }
    : { value: Value, secret: Type === 'SecureString' };
}
