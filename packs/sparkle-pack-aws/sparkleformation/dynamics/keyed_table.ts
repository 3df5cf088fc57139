import { dynamic, type Properties, type ResourceNode, type TextValue } from 'sparkleformation';
import { checkConfig, listing } from './shared.js';

const TYPES = { string: 'S', number: 'N', binary: 'B' } as const;
const PROJECTIONS = { all: 'ALL', keys: 'KEYS_ONLY' } as const;

/** The name of an attribute that holds text, or a name and a type. */
export type KeyAttribute = string | { name: string; type: keyof typeof TYPES };

export interface Keys {
  /** The partition key. */
  key: KeyAttribute;
  sortKey?: KeyAttribute;
}

export interface Index extends Keys {
  /** What the index holds beside the keys: `all` if absent, `keys` for nothing, or a list of attributes. */
  attributes?: keyof typeof PROJECTIONS | readonly string[];
}

export interface KeyedTableConfig extends Keys {
  /** Global secondary indexes, by name. */
  indexes?: Record<string, Index>;
  /** The attribute that says when an item is deleted, in seconds since 1970. */
  expiry?: TextValue;
  /** Encrypts with this KMS key, not with DynamoDB's own. */
  kmsKeyId?: TextValue;
  /** Merged over the table's properties. */
  properties?: Properties<'AWS::DynamoDB::Table'>;
}

export interface KeyedTable {
  /** The table. */
  main: ResourceNode<'AWS::DynamoDB::Table'>;
  table: ResourceNode<'AWS::DynamoDB::Table'>;
}

export const keyedTable = dynamic(
  'keyed_table',
  { description: 'A DynamoDB table that is billed by request, with point-in-time recovery' },
  listing((t, name, config: KeyedTableConfig): KeyedTable => {
    checkConfig(config, ['key'], ['sortKey', 'indexes', 'expiry', 'kmsKeyId', 'properties']);
    const { indexes = {}, expiry, kmsKeyId, properties = {} } = config;
    const types = new Map<string, string>();
    const keySchema = schemaOf(config, types);
    const secondary = Object.entries(indexes).map(([indexName, index]) => {
      checkConfig(index, ['key'], ['sortKey', 'attributes'], `the index '${indexName}'`);
      return { indexName, keySchema: schemaOf(index, types), projection: projectionOf(index) };
    });
    const table = t.dynamic('dynamodb_table', name, {
      billingMode: 'PAY_PER_REQUEST',
      keySchema,
      attributeDefinitions: [...types].map(([attributeName, attributeType]) => ({ attributeName, attributeType })),
      globalSecondaryIndexes: secondary.length > 0 ? secondary : undefined,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      timeToLiveSpecification: expiry ? { attributeName: expiry, enabled: true } : undefined,
      sseSpecification: kmsKeyId ? { sseEnabled: true, sseType: 'KMS', kmsMasterKeyId: kmsKeyId } : undefined,
    });
    table.properties(properties);
    return { main: table, table };
  }),
);

/** Also notes each attribute's type, since a table defines every key of its own and of its indexes once. */
function schemaOf({ key, sortKey }: Keys, types: Map<string, string>): { attributeName: string; keyType: string }[] {
  return (sortKey === undefined ? [key] : [key, sortKey]).map((attribute, position) => {
    const { name, type = 'string' } = typeof attribute === 'string' ? { name: attribute } : attribute;
    if (typeof name !== 'string' || name === '' || !Object.hasOwn(TYPES, type)) {
      throw new Error(`a key is a name, or { name, type } where type is one of ${Object.keys(TYPES).join(', ')}`);
    }
    if ((types.get(name) ?? TYPES[type]) !== TYPES[type]) throw new Error(`the key '${name}' is given two types`);
    types.set(name, TYPES[type]);
    return { attributeName: name, keyType: position === 0 ? 'HASH' : 'RANGE' };
  });
}

function projectionOf({ attributes = 'all' }: Index): { projectionType: string; nonKeyAttributes?: readonly string[] } {
  if (typeof attributes !== 'string') return { projectionType: 'INCLUDE', nonKeyAttributes: attributes };
  if (Object.hasOwn(PROJECTIONS, attributes)) return { projectionType: PROJECTIONS[attributes] };
  throw new Error(`an index's attributes are 'all', 'keys' or a list, not '${attributes}'`);
}
