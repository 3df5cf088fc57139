import { type JsonMap, own } from '../../../../support/values.js';
import { ACCOUNT, fingerprint, hex, REGION, unknown } from './made-up.js';
import { letters, uuid } from './names.js';

/** A made-up resource. */
export interface FakeResource {
  /** Such as `SQS::Queue`. */
  readonly type: string;
  readonly service: string;
  readonly seed: string;
  readonly name: string;
  readonly id: string;
  readonly arn: string;
  readonly properties: JsonMap;
  /** A property that is set to a scalar. */
  given(key: string): string | undefined;
  /** The same, unless the property can change in place: names and ARNs must change only with a replacement. */
  fixed(key: string): string | undefined;
  /** The value of an attribute, or of a part of the identifier. */
  value(key: string): string;
}

/** The attributes of one type that have a form of their own. `Ref`, `Id` and `Arn` are keys too. */
export type Overrides = Readonly<Record<string, (it: FakeResource) => string>>;

/** By the last part of the type. */
export const ID_PREFIXES: Readonly<Record<string, string>> = {
  AccessPoint: 'fsap',
  Allocation: 'eipalloc',
  CustomerGateway: 'cgw',
  DHCPOptions: 'dopt',
  EIP: 'eipalloc',
  EIPAssociation: 'eipassoc',
  EgressOnlyInternetGateway: 'eigw',
  FileSystem: 'fs',
  FlowLog: 'fl',
  Instance: 'i',
  InternetGateway: 'igw',
  KeyPair: 'key',
  LaunchTemplate: 'lt',
  MountTarget: 'fsmt',
  NatGateway: 'nat',
  NetworkAcl: 'acl',
  NetworkInterface: 'eni',
  PrefixList: 'pl',
  RouteTable: 'rtb',
  SecurityGroup: 'sg',
  SecurityGroupEgress: 'sgr',
  SecurityGroupIngress: 'sgr',
  Subnet: 'subnet',
  SubnetNetworkAclAssociation: 'aclassoc',
  SubnetRouteTableAssociation: 'rtbassoc',
  TransitGateway: 'tgw',
  TransitGatewayAttachment: 'tgw-attach',
  TransitGatewayRouteTable: 'tgw-rtb',
  VPC: 'vpc',
  VPCEndpoint: 'vpce',
  VPCPeeringConnection: 'pcx',
  VPNConnection: 'vpn',
  VPNGateway: 'vgw',
  Volume: 'vol',
  Vpc: 'vpc',
};

export const NAME_LIMITS: Readonly<Record<string, number>> = {
  'ElastiCache::CacheCluster': 40,
  'ElastiCache::ReplicationGroup': 40,
  'ElasticLoadBalancing::LoadBalancer': 32,
  'ElasticLoadBalancingV2::LoadBalancer': 32,
  'ElasticLoadBalancingV2::TargetGroup': 32,
  'Events::Rule': 64,
  'IAM::Role': 64,
  'IAM::User': 64,
  'Lambda::Function': 64,
  'RDS::DBCluster': 63,
  'RDS::DBInstance': 63,
  'S3::Bucket': 63,
  'SQS::Queue': 75,
};

export const arnIn = (service: string, rest: string): string => `arn:aws:${service}:${REGION}:${ACCOUNT}:${rest}`;
export const digits = (seed: string, count: number): string => hex(seed).slice(0, count);
const number = (seed: string, limit: number): number => 1 + (Number.parseInt(digits(seed, 8), 16) % limit);
const balancer = (it: FakeResource): string =>
  `${it.given('Type') === 'network' ? 'net' : 'app'}/${it.name}/${digits(it.seed, 16)}`;
const targets = (it: FakeResource): string => `targetgroup/${it.name}/${digits(it.seed, 16)}`;
const secret = (it: FakeResource): string => arnIn('secretsmanager', `secret:${it.name}-${letters(it.seed, 6)}`);
const version = (it: FakeResource): string => String(number(it.seed, 9999));
export const functionArn = (name: string = ''): string =>
  name.startsWith('arn:') ? name : arnIn('lambda', `function:${name}`);

/** What the catalog and the conventions below would get wrong. Stored stacks depend on these: see `firstNaming`. */
export const OVERRIDES: Readonly<Record<string, Overrides>> = {
  'AppRunner::Service': { ServiceUrl: (it) => `${digits(it.seed, 10)}.${REGION}.awsapprunner.com` },
  'CertificateManager::Certificate': { Ref: (it) => it.arn, Id: (it) => uuid(it.seed) },
  'CloudFormation::WaitCondition': { Data: (it) => unknown(it.seed) },
  'CloudFormation::WaitConditionHandle': {
    Ref: (it) => `https://cloudformation-waitcondition-${REGION}.s3.amazonaws.com/${uuid(it.seed)}`,
  },
  'CloudFront::Distribution': { DomainName: (it) => `d${letters(it.seed, 13).toLowerCase()}.cloudfront.net` },
  'Cognito::UserPool': { Id: (it) => `${REGION}_${letters(it.seed, 9)}` },
  'DynamoDB::Table': { StreamArn: (it) => `${it.arn}/stream/2024-01-01T00:00:00.${number(it.seed, 899) + 100}` },
  // Each edit makes a version, which is what carries a change on to an auto scaling group.
  'EC2::LaunchTemplate': {
    DefaultVersionNumber: () => '1',
    LatestVersionNumber: (it) => String(number(fingerprint(it.properties.LaunchTemplateData), 9999)),
  },
  'EC2::SecurityGroup': { GroupId: (it) => it.id },
  'ECR::Repository': { RepositoryUri: (it) => `${ACCOUNT}.dkr.ecr.${REGION}.amazonaws.com/${it.name}` },
  'ECS::Service': {
    Arn: (it) => arnIn('ecs', `service/${it.given('Cluster')?.split('/').at(-1) ?? 'default'}/${it.name}`),
  },
  'ECS::TaskDefinition': { Arn: (it) => arnIn('ecs', `task-definition/${it.name}:${version(it)}`) },
  'ElasticLoadBalancingV2::LoadBalancer': {
    Arn: (it) => arnIn('elasticloadbalancing', `loadbalancer/${balancer(it)}`),
    DNSName: (it) => `${it.name.toLowerCase()}-${number(it.seed, 1e9)}.${REGION}.elb.amazonaws.com`,
    LoadBalancerFullName: balancer,
  },
  'ElasticLoadBalancingV2::TargetGroup': {
    Arn: (it) => arnIn('elasticloadbalancing', targets(it)),
    TargetGroupFullName: targets,
  },
  'Events::Rule': { Ref: (it) => [it.given('EventBusName'), it.name].filter(Boolean).join('|') },
  'IAM::ManagedPolicy': {
    Arn: (it) => `arn:aws:iam::${ACCOUNT}:policy${it.given('Path') ?? '/'}${it.given('ManagedPolicyName') ?? it.name}`,
  },
  'IAM::Role': { RoleId: (it) => `AROA${letters(it.seed, 17)}` },
  'Lambda::Alias': { Arn: (it) => `${functionArn(it.given('FunctionName'))}:${it.name}` },
  'Lambda::LayerVersion': { Arn: (it) => arnIn('lambda', `layer:${it.given('LayerName') ?? it.name}:${version(it)}`) },
  'Lambda::Url': { FunctionUrl: (it) => `https://${digits(it.seed, 32)}.lambda-url.${REGION}.on.aws/` },
  'Lambda::Version': { Arn: (it) => `${functionArn(it.given('FunctionName'))}:${version(it)}`, Version: version },
  'Logs::LogGroup': { Arn: (it) => arnIn('logs', `log-group:${it.name}:*`) },
  'S3::Bucket': {
    DomainName: (it) => `${it.name}.s3.amazonaws.com`,
    DualStackDomainName: (it) => `${it.name}.s3.dualstack.${REGION}.amazonaws.com`,
    RegionalDomainName: (it) => `${it.name}.s3.${REGION}.amazonaws.com`,
    WebsiteURL: (it) => `http://${it.name}.s3-website-${REGION}.amazonaws.com`,
  },
  'SQS::Queue': { QueueUrl: (it) => `https://sqs.${REGION}.amazonaws.com/${ACCOUNT}/${it.name}` },
  'SecretsManager::Secret': { Arn: secret, Id: secret },
};

/** Makes up a plausible value from the attribute's name. */
export function byConvention(it: FakeResource, key: string): string {
  const seed = it.seed + key;
  const host = `${it.name.toLowerCase().replace(/[^a-z0-9-]/g, '-')}.${digits(seed, 12)}.${REGION}.${it.service.toLowerCase()}.amazonaws.com`;
  const prefix = own(ID_PREFIXES, key.replace(/^Default|Id$/g, ''));
  if (prefix) return `${prefix}-0${digits(seed, 16)}`;
  if (/Arn$/i.test(key)) return `${it.arn}/${digits(seed, 12)}`;
  if (/(Url|Uri)$/i.test(key)) return `https://${host}`;
  if (/Port$/.test(key)) return it.given('Port') ?? String(portOf(`${it.given('Engine')} ${it.service}`));
  if (/AvailabilityZone$/.test(key)) return `${REGION}a`;
  if (/HostedZone(Name)?Id$/i.test(key)) return `Z${letters(seed, 13)}`;
  if (/Ipv6CidrBlock$/.test(key)) return `2001:db8:${number(seed, 0xffff).toString(16)}:100::/56`;
  if (/PublicIp$/.test(key)) return `198.18.${number(seed, 254)}.${number(`${seed}.`, 254)}`;
  if (/Ip(Address)?$/.test(key)) return `10.0.${number(seed, 254)}.${number(`${seed}.`, 254)}`;
  if (/(Address|Endpoint|DnsName|DomainName|NameServer|Host(name)?)$/i.test(key)) return host;
  if (/(Time|Date|At|Timestamp)$/.test(key)) return '2024-01-01T00:00:00Z';
  if (/Id$/i.test(key)) return letters(seed, 10).toLowerCase();
  return /Name$/.test(key) ? `${it.name}-${digits(seed, 6)}` : unknown(seed);
}

function portOf(engine: string): number {
  const ports = {
    postgres: 5432,
    'mysql|mariadb|aurora': 3306,
    sqlserver: 1433,
    oracle: 1521,
    memcached: 11211,
    elasticache: 6379,
    redshift: 5439,
    docdb: 27017,
    neptune: 8182,
  };
  return Object.entries(ports).find(([pattern]) => new RegExp(pattern, 'i').test(engine))?.[1] ?? 443;
}
