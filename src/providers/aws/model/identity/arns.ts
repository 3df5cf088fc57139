import { own } from '../../../../support/values.js';
import type { Catalog } from '../catalog/spec.js';
import { arnIn, digits, type FakeResource, type Overrides } from './fake-attributes.js';
import { uuid } from './names.js';

/** The services that have no ARN template in the catalog, and whose ARNs do not use their own name in lower case. */
const NAMESPACES: Readonly<Record<string, string>> = {
  ARCZonalShift: 'arc-zonal-shift',
  AutoScalingPlans: 'autoscaling',
  ComputeOptimizer: 'compute-optimizer',
  DevOpsGuru: 'devops-guru',
  ElasticLoadBalancingV2: 'elasticloadbalancing',
  EventsV2: 'events',
  InspectorV2: 'inspector2',
  IoTSecureTunneling: 'iot',
  MSK: 'kafka',
  OpsWorksCM: 'opsworks-cm',
  ResilienceHubV2: 'resiliencehub',
  S3Outposts: 's3-outposts',
  SystemsManagerSAP: 'ssm-sap',
};

/** The service's name in ARNs: the one that most of its types' templates use. */
export function namespaceOf(service: string, catalog: Catalog): string {
  const infix = `::${service}::`;
  const used = catalog
    .types()
    .filter((type) => type.includes(infix))
    .flatMap((type) => catalog.spec(type)?.arn?.split(':')[2] ?? []);
  const count = (name: string): number => used.filter((each) => each === name).length;
  return own(NAMESPACES, service) ?? [...new Set(used)].sort((a, b) => count(b) - count(a))[0] ?? service.toLowerCase();
}

/** A parent, which a property gives by its name or by its ARN. */
const parent = (it: FakeResource, key: string, otherwise = 'default'): string =>
  it.fixed(key)?.split('/').at(-1) ?? otherwise;
const within = (service: string, kind: string, ...keys: string[]): Overrides => ({
  Arn: (it) => arnIn(service, [kind, ...keys.map((key) => parent(it, key)), it.name].join('/')),
});
const inCluster = (kind: string): Overrides => ({
  Arn: (it) => arnIn('eks', `${kind}/${parent(it, 'ClusterName')}/${it.name}/${uuid(it.seed)}`),
});
/** The ARN of a listener or a rule goes on from its parent's. */
const belowArn = (key: string, from: string, to: string): Overrides => ({
  Arn(it): string {
    const given = it.fixed(key);
    const start = given?.includes(from)
      ? given.replace(from, to)
      : arnIn('elasticloadbalancing', `${to.slice(1)}app/${it.name}`);
    return `${start}/${digits(it.seed, 16)}`;
  },
});
const firewall: Overrides = {
  Id: (it) => uuid(it.seed),
  Arn(it): string {
    const scope = it.fixed('Scope') === 'CLOUDFRONT' ? 'global' : 'regional';
    return arnIn('wafv2', `${scope}/${it.type.replace(/.*:/, '').toLowerCase()}/${it.name}/${it.id}`);
  },
};
const kafka: Overrides = { Arn: (it) => arnIn('kafka', `cluster/${it.name}/${uuid(it.seed)}-1`) };

/** The catalog has no template for an ARN with several variable parts. These are the common ones. */
export const COMPOUND_ARNS: Readonly<Record<string, Overrides>> = {
  'AppRunner::Service': {
    Arn: (it) => arnIn('apprunner', `service/${it.name}/${it.id}`),
    Id: (it) => digits(it.seed, 32),
  },
  'AppSync::DataSource': { Arn: (it) => arnIn('appsync', `apis/${parent(it, 'ApiId')}/datasources/${it.name}`) },
  'AutoScaling::AutoScalingGroup': {
    Arn: (it) => arnIn('autoscaling', `autoScalingGroup:${uuid(it.seed)}:autoScalingGroupName/${it.name}`),
  },
  'AutoScaling::ScalingPolicy': {
    Arn(it): string {
      const group = `autoScalingGroupName/${parent(it, 'AutoScalingGroupName')}`;
      return arnIn('autoscaling', `scalingPolicy:${uuid(it.seed)}:${group}:policyName/${it.name}`);
    },
  },
  'CodeArtifact::Repository': within('codeartifact', 'repository', 'DomainName'),
  'EKS::Addon': inCluster('addon'),
  'EKS::FargateProfile': inCluster('fargateprofile'),
  'EKS::Nodegroup': { ...inCluster('nodegroup'), Id: (it) => `${parent(it, 'ClusterName')}/${it.name}` },
  'ElasticLoadBalancingV2::Listener': belowArn('LoadBalancerArn', ':loadbalancer/', ':listener/'),
  'ElasticLoadBalancingV2::ListenerRule': belowArn('ListenerArn', ':listener/', ':listener-rule/'),
  'KMS::ReplicaKey': {
    Id: (it) => parent(it, 'PrimaryKeyArn', uuid(it.seed)),
    Arn: (it) => arnIn('kms', `key/${it.id}`),
  },
  'MSK::Cluster': kafka,
  'MSK::ServerlessCluster': kafka,
  'SNS::Subscription': { Arn: (it) => `${it.fixed('TopicArn') ?? arnIn('sns', it.name)}:${uuid(it.seed)}` },
  'Scheduler::Schedule': within('scheduler', 'schedule', 'GroupName'),
  'Timestream::Table': { Arn: (it) => arnIn('timestream', `database/${parent(it, 'DatabaseName')}/table/${it.name}`) },
  'Transfer::User': within('transfer', 'user', 'ServerId'),
  'WAFv2::IPSet': firewall,
  'WAFv2::RegexPatternSet': firewall,
  'WAFv2::RuleGroup': firewall,
  'WAFv2::WebACL': firewall,
};
