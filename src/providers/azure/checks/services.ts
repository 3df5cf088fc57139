import { own } from '../../../support/values.js';
import type { TypeDetails } from '../../contract/checks.js';
import { exampleProperties, type ServiceRules } from '../../shared/service-rules.js';
import { catalog, type ResourceType } from '../model/catalog/index.js';

const NETWORK_NAME = [
  /^[a-z0-9]([\w.-]{0,78}\w)?$/i,
  "up to 80 letters, digits, '_', '.' and '-', starting with a letter or digit",
] as const;

/** By type, in lower case. */
const SERVICES: Readonly<Record<string, ServiceRules>> = {
  'microsoft.storage/storageaccounts': {
    name: [/^[a-z0-9]{3,24}$/, '3 to 24 lower-case letters and digits'],
    required: { sku: { name: 'Standard_LRS' }, kind: 'StorageV2' },
  },
  'microsoft.storage/storageaccounts/blobservices/containers': {
    name: [
      /^(\$\w+|(?!.*--)[a-z0-9][a-z0-9-]{1,61}[a-z0-9])$/,
      '3 to 63 lower-case letters, digits and single hyphens',
    ],
  },
  'microsoft.keyvault/vaults': {
    name: [
      /^(?!.*--)[a-z][a-z0-9-]{1,22}[a-z0-9]$/i,
      '3 to 24 letters, digits and single hyphens, starting with a letter',
    ],
    required: { tenantId: '', sku: { family: 'A', name: 'standard' } },
  },
  'microsoft.containerregistry/registries': {
    name: [/^[a-z0-9]{5,50}$/i, '5 to 50 letters and digits'],
    required: { sku: { name: 'Basic' } },
  },
  'microsoft.sql/servers': {
    name: [/^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$/, 'up to 63 lower-case letters, digits and hyphens'],
  },
  'microsoft.documentdb/databaseaccounts': {
    name: [/^[a-z0-9][a-z0-9-]{2,43}$/, '3 to 44 lower-case letters, digits and hyphens'],
    required: { databaseAccountOfferType: 'Standard', locations: [{ locationName: '' }] },
  },
  'microsoft.network/virtualnetworks': {
    name: NETWORK_NAME,
    required: { addressSpace: { addressPrefixes: ['10.0.0.0/16'] } },
  },
  'microsoft.network/virtualnetworks/subnets': { name: NETWORK_NAME },
  'microsoft.network/networkinterfaces': {
    name: NETWORK_NAME,
    required: { ipConfigurations: [{ name: 'main', properties: { subnet: { id: '' } } }] },
  },
  'microsoft.compute/virtualmachines': {
    required: { hardwareProfile: { vmSize: 'Standard_B2s' }, storageProfile: {}, networkProfile: {} },
  },
  'microsoft.network/networksecuritygroups': { name: NETWORK_NAME },
  'microsoft.network/publicipaddresses': { name: NETWORK_NAME },
  'microsoft.resources/deployments': {
    name: [/^[-\w.()]{1,64}$/, "up to 64 letters, digits, '-', '_', '.' and brackets"],
    required: { mode: 'Incremental' },
  },
};

export function rulesOf(type: string): ServiceRules {
  return own(SERVICES, type.toLowerCase()) ?? {};
}

export function describeType(type: string): TypeDetails {
  const { apiVersion, location } = catalog().find(type) as ResourceType;
  const { name, required = {} } = rulesOf(type);
  return {
    type,
    dynamic: catalog().shortName(type),
    properties: exampleProperties(required),
    attributes: ['id', 'name'],
    notes: [
      `The dynamic sets apiVersion ${apiVersion}${location ? ', and the location' : ''}.`,
      ...(name ? [`Its name takes ${name[1]}.`] : []),
      `All its properties are at https://learn.microsoft.com/azure/templates/${type.toLowerCase()}`,
    ],
    example: {
      name: type.split('/').length > 2 ? type.split('/').slice(1).join('/').toLowerCase() : 'example',
      ...required,
    },
  };
}
