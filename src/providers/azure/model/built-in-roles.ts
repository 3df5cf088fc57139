// The built-in roles that `t.grant` assigns. Their IDs are the same in every tenant.

export const ROLE_IDS = {
  'Storage Blob Data Reader': '2a2b9908-6ea1-4ae2-8e65-a410df84e7d1',
  'Storage Blob Data Contributor': 'ba92f5b4-2d11-453d-a403-e96b0029c9fe',
  'Storage Queue Data Message Sender': 'c6a89b2d-59bc-44d0-9896-0f6e12d7b80a',
  'Storage Queue Data Message Processor': '8a0f0c08-91a1-4084-bc3d-661d67233fed',
  'Key Vault Secrets User': '4633458b-17de-408a-b874-0445c86b69e6',
  'Key Vault Secrets Officer': 'b86a8fe4-44ce-4948-aee5-eccb2c155cd7',
  'Key Vault Crypto User': '12338af0-0e69-4776-bea7-57ae8d297424',
  'Azure Service Bus Data Sender': '69a216fc-b8fb-44d8-bc22-1f3c2cd27a39',
  'Azure Service Bus Data Receiver': '4f6d3b9b-027b-4f4c-9142-0e5a2a2247e0',
  'Azure Event Hubs Data Sender': '2b629674-e913-4c01-ae53-ef4638d8f975',
  'Azure Event Hubs Data Receiver': 'a638d3c7-ab3a-418d-83e6-5f17a39d4fde',
  AcrPull: '7f951dda-4ed3-4680-a7ca-43fe172d538d',
  AcrPush: '8311e382-0749-4cb8-b61a-304f252e45ec',
  AcrDelete: 'c2f4ef07-c644-48eb-af81-4b1b4947fb11',
} as const;

const BLOBS = {
  read: 'Storage Blob Data Reader',
  write: 'Storage Blob Data Contributor',
  delete: 'Storage Blob Data Contributor',
} as const;
const QUEUES = { send: 'Storage Queue Data Message Sender', receive: 'Storage Queue Data Message Processor' } as const;
const SECRETS = { read: 'Key Vault Secrets User', write: 'Key Vault Secrets Officer' } as const;
const KEYS = { encrypt: 'Key Vault Crypto User', decrypt: 'Key Vault Crypto User' } as const;
const BUS = { send: 'Azure Service Bus Data Sender', receive: 'Azure Service Bus Data Receiver' } as const;
const HUBS = { send: 'Azure Event Hubs Data Sender', receive: 'Azure Event Hubs Data Receiver' } as const;

/** The role behind each access, by the type of its scope. */
export const ACCESS = {
  'Microsoft.Storage/storageAccounts': { ...BLOBS, ...QUEUES },
  'Microsoft.Storage/storageAccounts/blobServices/containers': BLOBS,
  'Microsoft.Storage/storageAccounts/queueServices/queues': QUEUES,
  'Microsoft.KeyVault/vaults': { ...SECRETS, ...KEYS },
  'Microsoft.KeyVault/vaults/secrets': SECRETS,
  'Microsoft.KeyVault/vaults/keys': KEYS,
  'Microsoft.ServiceBus/namespaces': BUS,
  'Microsoft.ServiceBus/namespaces/queues': BUS,
  'Microsoft.ServiceBus/namespaces/topics': BUS,
  'Microsoft.ServiceBus/namespaces/topics/subscriptions': { receive: BUS.receive },
  'Microsoft.EventHub/namespaces': HUBS,
  'Microsoft.EventHub/namespaces/eventhubs': HUBS,
  'Microsoft.ContainerRegistry/registries': { read: 'AcrPull', write: 'AcrPush', delete: 'AcrDelete' },
} as const satisfies Record<string, Record<string, keyof typeof ROLE_IDS>>;
