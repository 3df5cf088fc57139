import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import { own, type Path } from '../../../support/values.js';
import { STACK_TYPE } from '../model/names.js';
import { familyOf, TYPES } from '../model/type-table.js';

const AT_THE_TOP = `bigquery.dataset bigquery.table cloudresourcemanager.project compute.address compute.disk
  compute.forwardingRule compute.globalAddress compute.globalForwardingRule compute.image compute.instance
  compute.targetVpnGateway compute.vpnTunnel dataproc.cluster dns.managedZone pubsub.subscription pubsub.topic
  storage.bucket`.split(/\s+/);

const ELSEWHERE: Readonly<Record<string, Path>> = {
  'bigtableadmin.instance': ['instance', 'labels'],
  'compute.instanceTemplate': ['properties', 'labels'],
  'container.cluster': ['cluster', 'resourceLabels'],
  'monitoring.alertPolicy': ['userLabels'],
  'monitoring.notificationChannel': ['userLabels'],
  'spanner.instance': ['instance', 'labels'],
  'sqladmin.instance': ['settings', 'userLabels'],
};

/** The path of a type's labels among its properties. A type that is not in the table has the usual path. */
function labelsPath(type: string): Path | undefined {
  const family = familyOf(type);
  const known = type === STACK_TYPE || TYPES.some((each) => familyOf(each) === family);
  return own(ELSEWHERE, family) ?? (!known || AT_THE_TOP.includes(family) ? ['labels'] : undefined);
}

/** Google's tags are labels, whose values are text. */
export function addLabels(resource: ResourceEditor, tags: ValueMap): boolean {
  const path = resource.type === undefined ? undefined : labelsPath(resource.type);
  if (!path) return false;
  for (const [key, value] of Object.entries(tags)) {
    resource.set(['properties', ...path, key], typeof value === 'object' ? value : String(value));
  }
  return true;
}
