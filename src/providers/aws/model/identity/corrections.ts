// The forms that resources get from seeds of version 3 on. Those that were stored earlier keep theirs.
import { own } from '../../../../support/values.js';
import { arnIn, digits, type FakeResource, functionArn, type Overrides } from './fake-attributes.js';
import { ACCOUNT, fingerprint, REGION } from './made-up.js';
import { letters, uuid } from './names.js';

const ownName = (it: FakeResource): string => it.name;
const ownUuid = (it: FakeResource): string => uuid(it.seed);
const prefixed = (prefix: string): Overrides => ({ Id: (it) => `${prefix}-0${digits(it.seed, 16)}` });

/** A rule on the default bus has no bus in its ID or its ARN. */
function onBus(it: FakeResource, separator: string): string {
  const bus = it.given('EventBusName')?.replace(/^arn:.*?\//, '') ?? 'default';
  return bus === 'default' ? it.name : bus + separator + it.name;
}

const withSuffix = (kind: string): Overrides => ({
  Arn: (it) => arnIn('events', `${kind}/${it.name}/${uuid(it.seed)}`),
  ArnForPolicy: (it) => arnIn('events', `${kind}/${it.name}`),
});

/** A table gets a new stream whenever it is given other settings for one. */
const table: Overrides = {
  Arn: (it) => arnIn('dynamodb', `table/${it.name}`),
  TableId: ownUuid,
  StreamArn(it): string {
    const moment = Number.parseInt(digits(it.seed + fingerprint(it.properties.StreamSpecification), 6), 16);
    return `${it.arn}/stream/${new Date(Date.UTC(2024, 0) + moment).toISOString().slice(0, -1)}`;
  },
};

const searchDomain: Overrides = {
  Id: (it) => `${ACCOUNT}/${it.name}`,
  Ref: ownName,
  DomainEndpoint: (it) => `search-${it.name}-${digits(it.seed, 26)}.${REGION}.es.amazonaws.com`,
};

export const CORRECTIONS: Readonly<Record<string, Overrides>> = {
  'ApiGateway::UsagePlanKey': { Id: (it) => `${it.given('KeyId') ?? it.name}:${it.value('UsagePlanId')}` },
  'AppSync::Resolver': {
    Arn: (it) =>
      arnIn('appsync', `apis/${it.value('ApiId')}/types/${it.value('TypeName')}/resolvers/${it.value('FieldName')}`),
  },
  'CloudFormation::Macro': { Id: ownName },
  'DynamoDB::GlobalTable': table,
  'DynamoDB::Table': table,
  'EC2::Route': {
    CidrBlock: (it) =>
      it.given('DestinationCidrBlock') ??
      it.given('DestinationIpv6CidrBlock') ??
      it.given('DestinationPrefixListId') ??
      it.id,
  },
  'EC2::VPCGatewayAttachment': { AttachmentType: (it) => (it.given('VpnGatewayId') ? 'VGW' : 'IGW') },
  'Elasticsearch::Domain': searchDomain,
  'Events::ApiDestination': withSuffix('api-destination'),
  'Events::Connection': withSuffix('connection'),
  'Events::Rule': { Ref: (it) => onBus(it, '|'), Arn: (it) => arnIn('events', `rule/${onBus(it, '/')}`) },
  'IAM::AccessKey': { Id: (it) => `AKIA${letters(it.seed, 16)}` },
  'Lambda::EventSourceMapping': { Id: ownUuid },
  'Lambda::Permission': { Ref: ownName, Id: ownName },
  'Lambda::Url': {
    Arn: (it) =>
      [functionArn(it.given('TargetFunctionArn') ?? it.name), it.given('Qualifier')].filter(Boolean).join(':'),
  },
  'OpenSearchService::Domain': searchDomain,
  'Route53::HealthCheck': { Id: ownUuid },
  'SNS::TopicPolicy': { Id: ownName },
  'SQS::QueuePolicy': { Id: ownName },
  'SSM::MaintenanceWindow': prefixed('mw'),
  'SSM::MaintenanceWindowTarget': { Id: ownUuid },
  'SSM::MaintenanceWindowTask': { Id: ownUuid },
  'SSM::PatchBaseline': prefixed('pb'),
  'Scheduler::Schedule': {
    Arn: (it) => arnIn('scheduler', `schedule/${it.given('GroupName') ?? 'default'}/${it.name}`),
  },
};

/** The ARNs of what a resource makes in another service, by the end of the attribute's name. */
const FOREIGN_ARNS: Readonly<Record<string, (name: string, seed: string) => string>> = {
  Certificate: (_, seed) => arnIn('acm', `certificate/${uuid(seed)}`),
  Key: (_, seed) => arnIn('kms', `key/${uuid(seed)}`),
  LogGroup: (name) => arnIn('logs', `log-group:${name}`),
  Role: (name) => `arn:aws:iam::${ACCOUNT}:role/${name}`,
  Secret: (name, seed) => arnIn('secretsmanager', `secret:${name}-${letters(seed, 6)}`),
  Topic: (name) => arnIn('sns', name),
};

export function foreignArn(it: FakeResource, attribute: string): string | undefined {
  const [, kind = ''] =
    /(Certificate|(?<=Kms|KMS|Encryption)Key|LogGroup|Role|Secret|Topic)(?:Arn|ARN)$/.exec(attribute) ?? [];
  return own(FOREIGN_ARNS, kind)?.(it.name, it.seed + attribute);
}
