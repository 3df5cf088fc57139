// Parameter Store and Secrets Manager, as their API references describe them. Both speak JSON.
import { Refusal } from './wire.js';

export const STORE_SERVICES = ['ssm', 'secretsmanager'];

export function storeActions() {
  const parameters = new Map();
  const secrets = new Map();

  function parameter(typed: string, decrypt: boolean) {
    const [, Name, Selector] = /^(?:arn:.*?:parameter)?([^:]*)(:\d+)?$/.exec(typed) ?? [];
    const found = parameters.get(Name)?.at(Selector ? Number(Selector.slice(1)) - 1 : -1);
    if (!found) return undefined;
    const Value = found.Type === 'SecureString' && !decrypt ? 'AQICAHciphertext' : found.Value;
    return { Name, Selector, Value, Type: found.Type, ARN: `arn:aws:ssm:us-east-1:123456789012:parameter${Name}` };
  }

  function secret(id: string, stage = 'AWSCURRENT') {
    const arnOf = (name) => `arn:aws:secretsmanager:us-east-1:123456789012:secret:${name}-AbCdEf`;
    const Name = [...secrets.keys()].find((name) => [name, arnOf(name)].includes(id));
    const version = secrets.get(Name)?.at(stage === 'AWSPREVIOUS' ? -2 : -1);
    return version && { Name, ARN: arnOf(Name), ...version };
  }

  function limit(names: string[], most: number) {
    if (names.length > most) throw new Refusal('ValidationException', `at most ${most} names`);
  }

  function refuse(code: string): never {
    throw new Refusal(code, '');
  }

  function putSecret({ Name, SecretId, SecretString, SecretBinary }) {
    secrets.set(Name ?? SecretId, [...(secrets.get(Name ?? SecretId) ?? []), { SecretString, SecretBinary }]);
    return {};
  }

  return {
    PutParameter({ Name, Value, Type }) {
      parameters.set(Name, [...(parameters.get(Name) ?? []), { Value, Type }]);
      return {};
    },
    GetParameter: ({ Name, WithDecryption }) => ({
      Parameter: parameter(Name, WithDecryption) ?? refuse('ParameterNotFound'),
    }),
    GetParameters({ Names, WithDecryption }) {
      limit(Names, 10);
      return {
        Parameters: Names.toSorted().flatMap((name) => parameter(name, WithDecryption) ?? []),
        InvalidParameters: Names.filter((name) => !parameter(name, false)),
      };
    },
    CreateSecret: putSecret,
    PutSecretValue: putSecret,
    GetSecretValue: ({ SecretId, VersionStage }) =>
      secret(SecretId, VersionStage) ?? refuse('ResourceNotFoundException'),
    BatchGetSecretValue({ SecretIdList }) {
      limit(SecretIdList, 20);
      return {
        SecretValues: SecretIdList.flatMap((id) => secret(id) ?? []),
        Errors: SecretIdList.filter((id) => !secret(id)).map((SecretId) => ({
          SecretId,
          ErrorCode: 'ResourceNotFoundException',
        })),
      };
    },
  };
}
