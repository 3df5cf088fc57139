import { asList, asMap, type Json, type JsonMap, mapValues, own } from '../../../../support/values.js';
import { connectorFor, expandConnector } from './connectors.js';
import { attribute, type Draft, type DraftMap, ifSet, omit, pick, ref, substituted, tagList } from './drafts.js';
import type { Source } from './expansion.js';
import { Role } from './policies.js';

const AUTHORIZER =
  'AuthenticationType=Type LambdaAuthorizerConfig=LambdaAuthorizer OpenIDConnectConfig=OpenIDConnect UserPoolConfig=UserPool';
const CODE = 'Code=InlineCode CodeS3Location=CodeUri MaxBatchSize';
const TABLE_ARN = 'arn:${AWS::Partition}:dynamodb:<AwsRegion>:${AWS::AccountId}:table/<TableName>';

export function expandGraphQlApi(source: Source): void {
  const { id, properties } = source;
  const { ApiKeys, Auth, Cache, DomainName, Logging } = properties;
  const additional = asList(asMap(Auth).Additional);
  const logRole = (): Json =>
    new Role('appsync').attach('AWSAppSyncPushToCloudWatchLogs').write(source, `${id}CloudWatchRole`);
  const logging = (): Draft => ({
    FieldLogLevel: 'ALL',
    ...asMap(Logging),
    CloudWatchLogsRoleArn: asMap(Logging).CloudWatchLogsRoleArn ?? logRole(),
  });
  source.becomes('AWS::AppSync::GraphQLApi', {
    Name: id,
    ...omit(properties, 'ApiKeys Auth Cache DataSources DomainName Functions Logging Resolvers SchemaInline SchemaUri'),
    ...pick(Auth, AUTHORIZER),
    AdditionalAuthenticationProviders: ifSet(additional.map((each) => pick(each, AUTHORIZER))),
    LogConfig: Logging === false ? undefined : logging(),
    Tags: tagList(properties.Tags),
  });
  const authorizers = [Auth, ...additional].flatMap((each) => asMap(asMap(each).LambdaAuthorizer).AuthorizerUri ?? []);
  for (const [index, Arn] of authorizers.entries()) {
    const api = { Type: 'GraphQLApi', ResourceId: attribute(id, 'ApiId') };
    connect(source, `${id}ToLambdaAuthConnector${index + 1}`, api, { Type: 'Function', Arn }, ['Write']);
  }

  add(source, 'Schema', 'GraphQLSchema', pick(properties, 'Definition=SchemaInline DefinitionS3Location=SchemaUri'));
  for (const [name, key] of Object.entries(asMap(ApiKeys)))
    add(source, name, 'ApiKey', pick(key, 'ApiKeyId Description Expires=ExpiresOn'));
  if (Cache) add(source, 'ApiCache', 'ApiCache', asMap(Cache));
  if (DomainName) {
    const domain = source.add(`${id}DomainName`, 'AWS::AppSync::DomainName', asMap(DomainName));
    add(source, 'DomainNameApiAssociation', 'DomainNameApiAssociation', { DomainName: ref(domain) });
  }
  expandResolvers(source, expandDataSources(source));
}

function add(source: Source, name: string, type: string, properties: DraftMap, attributes?: DraftMap): string {
  const ApiId = attribute(source.id, 'ApiId');
  return source.add(source.id + name, `AWS::AppSync::${type}`, { ApiId, ...properties }, attributes);
}

/** SAM gives these connectors none of the API's attributes, not even its condition. */
function connect(api: Source, id: string, Source: Draft, Destination: Draft, Permissions: Draft): void {
  expandConnector(connectorFor(api.expansion, id, { Properties: { Source, Destination, Permissions } }, api.origin));
}

/** Gives the name of each data source, by its key. */
function expandDataSources(source: Source): JsonMap {
  const addDataSource = (key: string, kind: string, written: JsonMap, config: DraftMap, target: DraftMap): Json => {
    const name = `${key}${kind}DataSource`;
    const id = source.id + name;
    const ServiceRoleArn = written.ServiceRoleArn ?? new Role('appsync').write(source, `${id}Role`);
    add(source, name, 'DataSource', {
      ...config,
      Name: written.Name ?? key,
      Description: written.Description,
      ServiceRoleArn,
    });
    if (!written.ServiceRoleArn) {
      const [noun, permissions] = kind === 'Lambda' ? ['Lambda', ['Write']] : ['Table', ['Read', 'Write']];
      const holder = { Type: 'DataSource', RoleName: ref(`${id}Role`) };
      connect(source, `${id}To${noun}Connector`, holder, target, written.Permissions ?? permissions);
    }
    return attribute(id, 'Name');
  };
  const { DynamoDb, Lambda } = asMap(source.properties.DataSources);
  const tables = mapValues(asMap(DynamoDb), (written, key) => {
    const { Region: AwsRegion = ref('AWS::Region'), TableArn, TableName } = asMap(written);
    const DynamoDBConfig = {
      AwsRegion,
      ...pick(written, 'TableName UseCallerCredentials Versioned DeltaSyncConfig=DeltaSync'),
    };
    const Arn = TableArn ?? substituted(TABLE_ARN, { AwsRegion, TableName });
    return addDataSource(
      key,
      'DynamoDB',
      asMap(written),
      { Type: 'AMAZON_DYNAMODB', DynamoDBConfig },
      { Type: 'Table', Arn },
    );
  });
  const functions = mapValues(asMap(Lambda), (written, key) => {
    const { FunctionArn: Arn } = asMap(written);
    const config = { Type: 'AWS_LAMBDA', LambdaConfig: { LambdaFunctionArn: Arn } };
    return addDataSource(key, 'Lambda', asMap(written), config, { Type: 'Function', Arn });
  });
  return { ...tables, ...functions };
}

function expandResolvers(source: Source, dataSources: JsonMap): void {
  const runtimeOf = ({ Runtime }: JsonMap): Draft => ifSet(pick(Runtime, 'Name RuntimeVersion=Version'));
  const nameOf = (written: Json | undefined): Draft => {
    if (typeof written !== 'string') return written;
    if (written.toLowerCase() !== 'none') return own(dataSources, written);
    return attribute(
      add(source, 'NoneDataSource', 'DataSource', { Name: `${source.id}NoneDataSource`, Type: 'NONE' }),
      'Name',
    );
  };
  const functionIds = mapValues(asMap(source.properties.Functions), (each, key) => {
    const written = asMap(each);
    if (written.Id) return written.Id;
    const configuration = {
      ...pick(written, `${CODE} Description SyncConfig=Sync`),
      Name: written.Name ?? key,
      DataSourceName: nameOf(written.DataSource),
      Runtime: runtimeOf(written),
    };
    return attribute(add(source, key, 'FunctionConfiguration', configuration), 'FunctionId');
  });
  for (const [TypeName, fields] of Object.entries(asMap(source.properties.Resolvers))) {
    for (const [key, each] of Object.entries(asMap(fields))) {
      const written = asMap(each);
      const resolver = {
        ...pick(written, `${CODE} CachingConfig=Caching`),
        TypeName,
        FieldName: written.FieldName ?? key,
        Kind: 'PIPELINE',
        PipelineConfig: { Functions: asList(written.Pipeline).map((name) => own(functionIds, String(name))) },
        Runtime: runtimeOf(written),
      };
      add(source, TypeName + key, 'Resolver', resolver, { DependsOn: [`${source.id}Schema`] });
    }
  }
}
