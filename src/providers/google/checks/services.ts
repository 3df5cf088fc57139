import { type JsonMap, own } from '../../../support/values.js';
import type { TypeDetails } from '../../contract/checks.js';
import { exampleProperties } from '../../shared/service-rules.js';
import { referenceAttribute } from '../model/catalog.js';
import { nameRuleOf } from '../model/names.js';
import { dynamicName, familyOf, isStateful } from '../model/type-table.js';

const zone = 'us-central1-a';
const region = 'us-central1';

/** The properties that a type needs, by family, each with a value to show in an example. */
const REQUIRED: Readonly<Record<string, JsonMap>> = {
  'compute.instance': {
    zone,
    machineType: `zones/${zone}/machineTypes/e2-small`,
    disks: [{ boot: true, initializeParams: { sourceImage: '' } }],
    networkInterfaces: [{ network: 'global/networks/default' }],
  },
  'compute.disk': { zone },
  'compute.address': { region },
  'compute.subnetwork': { region, network: '', ipCidrRange: '10.0.0.0/24' },
  'compute.router': { region, network: '' },
  'compute.instanceGroupManager': { zone, instanceTemplate: '', targetSize: 1 },
  'dns.managedZone': { dnsName: 'example.com.' },
  'iam.serviceAccount': { accountId: '' },
  'pubsub.topic': { topic: '' },
  'pubsub.subscription': { subscription: '', topic: '' },
  'bigquery.dataset': { datasetReference: { datasetId: '' } },
};

export function requiredOf(type: string): JsonMap {
  return own(REQUIRED, familyOf(type)) ?? {};
}

export function describeType(type: string): TypeDetails {
  const [name, required] = [nameRuleOf(type), requiredOf(type)];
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
