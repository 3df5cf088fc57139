import { own } from '../../../support/values.js';
import type { TypeDetails } from '../../contract/checks.js';
import { exampleProperties, type ServiceRules } from '../../shared/service-rules.js';
import { referenceAttribute } from '../model/catalog.js';
import { dynamicName, familyOf, isStateful } from '../model/type-table.js';

const COMPUTE_NAME = [
  /^[a-z]([-a-z0-9]{0,61}[a-z0-9])?$/,
  'up to 63 lower-case letters, digits and hyphens, starting with a letter',
] as const;
const zone = 'us-central1-a';
const region = 'us-central1';

/** By family. */
const SERVICES: Readonly<Record<string, ServiceRules>> = {
  'storage.bucket': {
    name: [
      /^(?=.{3,222}$)(?!.*[^.]{64})[a-z0-9][a-z0-9._-]*[a-z0-9]$/,
      "3 to 63 lower-case letters, digits, '-', '_' and '.'",
    ],
  },
  'compute.instance': {
    required: {
      zone,
      machineType: `zones/${zone}/machineTypes/e2-small`,
      disks: [{ boot: true, initializeParams: { sourceImage: '' } }],
      networkInterfaces: [{ network: 'global/networks/default' }],
    },
  },
  'compute.disk': { required: { zone } },
  'compute.address': { required: { region } },
  'compute.subnetwork': { required: { region, network: '', ipCidrRange: '10.0.0.0/24' } },
  'compute.router': { required: { region, network: '' } },
  'compute.instanceGroupManager': { required: { zone, instanceTemplate: '', targetSize: 1 } },
  'dns.managedZone': { name: COMPUTE_NAME, required: { dnsName: 'example.com.' } },
  'iam.serviceAccount': { required: { accountId: '' } },
  'pubsub.topic': { required: { topic: '' } },
  'pubsub.subscription': { required: { subscription: '', topic: '' } },
  'bigquery.dataset': { required: { datasetReference: { datasetId: '' } } },
};

export function rulesOf(type: string): ServiceRules {
  const family = familyOf(type);
  const isNamed = family.startsWith('compute.') && !family.startsWith('compute.xpn');
  return { ...(isNamed && { name: COMPUTE_NAME }), ...own(SERVICES, family) };
}

export function describeType(type: string): TypeDetails {
  const { name, required = {} } = rulesOf(type);
  return {
    type,
    dynamic: dynamicName(type),
    properties: exampleProperties(required),
    attributes: [...new Set(['name', referenceAttribute(type)])],
    notes: [
      ...(name ? [`Its name takes ${name[1]}.`] : []),
      ...(isStateful(type) ? ['It holds data, which its removal loses.'] : []),
      "Its properties and attributes are the fields of the resource in Google's REST reference.",
    ],
    example: { sparkleUnique: true, ...required },
  };
}
