import { foldTypeName, type NamedType, snakeTypeName, suffixTable } from '../../shared/type-names.js';

/**
 * The types on Google's page "Supported resource types" for Deployment Manager, by API and version. A new type goes
 * in a new batch at the end, so that no short name changes its meaning.
 */
const BATCHES: readonly Readonly<Record<string, string>>[] = [
  {
    'appengine.v1': 'version',
    'bigquery.v2': 'dataset table',
    'bigtableadmin.v2': 'instance instance.table',
    'cloudresourcemanager.v1': 'project',
    'compute.beta': `
      address autoscaler backendBucket backendService disk firewall forwardingRule globalAddress
      globalForwardingRule healthCheck httpHealthCheck httpsHealthCheck image instance instanceGroup
      instanceGroupManager instanceTemplate network regionAutoscaler regionBackendService
      regionInstanceGroup regionInstanceGroupManager route router sslCertificate subnetwork
      targetHttpProxy targetHttpsProxy targetInstance targetPool targetSslProxy targetVpnGateway urlMap
      vpnTunnel xpnHost xpnResource`,
    'compute.v1': `
      address autoscaler backendService disk firewall forwardingRule globalAddress globalForwardingRule
      healthCheck httpHealthCheck httpsHealthCheck image instance instanceGroup instanceGroupManager
      instanceTemplate network regionAutoscaler regionBackendService regionInstanceGroup
      regionInstanceGroupManager route router sslCertificate subnetwork targetHttpProxy targetHttpsProxy
      targetInstance targetPool targetSslProxy targetVpnGateway urlMap vpnTunnel`,
    'container.v1': 'cluster nodePool',
    'dataproc.v1': 'cluster',
    'deploymentmanager.v2': 'virtual.enableService virtual.projectBillingInfo',
    'dns.v1': 'managedZone',
    'iam.v1': 'serviceAccount serviceAccounts.key',
    'logging.v2': 'metric sink',
    'pubsub.v1': 'subscription topic',
    'runtimeconfig.v1beta1': 'config variable waiter',
    'spanner.v1': 'instance',
    'sqladmin.v1beta4': 'database instance user',
    'storage.v1': 'bucket bucketAccessControl defaultObjectAccessControl object objectAccessControl',
  },
];

const batches = BATCHES.map((batch) =>
  Object.entries(batch).flatMap(([api, names]) => (names.match(/\S+/g) ?? []).map((name) => `${api}.${name}`)),
);

export const TYPES: readonly string[] = batches.flat();

let suffixes: Map<string, readonly string[]> | undefined;

/** The types that the name of a built-in dynamic may mean. */
export function typesNamed(name: string): readonly string[] {
  suffixes ??= suffixTable(batches.map((types) => types.map((type): NamedType => [type, type.split('.')])));
  return suffixes.get(foldTypeName(name)) ?? [];
}

/** The built-in dynamic that names a type in full: `compute_v1_url_map`. */
export function dynamicName(type: string): string {
  return snakeTypeName(type.split('.'));
}

/** A type without its version, alike for `compute.v1.disk` and `gcp-types/compute-beta:disks`: `compute.disk`. */
export function familyOf(type: string): string {
  const [, api, collection] = /^gcp-types\/(\w+)-\w+:(?:.*\.)?(\w+)$/.exec(type) ?? [];
  if (collection !== undefined) return `${api}.${collection.replace(/(?<=ss)es$|s$/, '').replace(/ie$/, 'y')}`;
  return type.replace(/\..*\./, '.');
}

const STATEFUL = new Set(
  `bigquery.dataset bigquery.table bigtableadmin.instance bigtableadmin.table cloudkms.cryptoKey
  cloudresourcemanager.project compute.disk compute.image compute.instance container.cluster file.instance
  pubsub.subscription redis.instance spanner.database spanner.instance sqladmin.database sqladmin.instance
  storage.bucket storage.object`.split(/\s+/),
);

/** Whether a resource of this type holds data that its removal loses. */
export function isStateful(type: string): boolean {
  return STATEFUL.has(familyOf(type));
}
