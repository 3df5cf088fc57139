import { describe, expect, it } from 'vitest';
import { catalog as search, validate } from '../../../src/index.js';
import { catalog } from '../../../src/providers/azure/model/catalog/index.js';
import { specOf } from '../../../src/providers/azure/model/catalog/spec.js';
import { nameRuleOf } from '../../../src/providers/azure/model/names.js';
import { on, within } from '../../tools/support.js';
import { arm, warningsOf } from './support.js';

const one = async (type: string, config: object) => (await arm((t) => t.dynamic(type, 'a', config))).resources[0];

it('describes every built-in type, and has every structure that it names', () => {
  const structs = new Set();
  for (const { type } of catalog().types()) {
    const spec = specOf(type);
    for (const body of spec.body ? [spec.body] : Object.values(spec.bodyByName)) structs.add(body);
    expect(nameRuleOf(type)?.form ?? /./).toBeInstanceOf(RegExp);
  }
  const reach = (kind) => (kind.of ? reach(kind.of) : kind.struct && structs.add(kind.struct));
  for (const struct of structs) {
    expect(struct.namespace.shard.structs, struct.name).toHaveProperty([struct.name]);
    for (const { kind } of struct.properties.values()) reach(kind);
  }
  expect(structs.size).toBeGreaterThan(2000);
});

describe('keys', () => {
  it.each([
    ['collections', { resource: { shard_key: { user_id: 'Hash' } } }, { resource: { shardKey: { user_id: 'Hash' } } }],
    [
      'management_policies',
      { policy: { rules: [{ definition: { filters: { blob_types: [] } } }] } },
      { policy: { rules: [{ definition: { filters: { blobTypes: [] } } }] } },
    ],
    ['disks', { disk_size_gb: 1, disk_iops_read_write: 2 }, { diskSizeGB: 1, diskIOPSReadWrite: 2 }],
    ['metric_alerts', { criteria: { odata_type: 'a' } }, { criteria: { 'odata.type': 'a' } }],
    [
      'redis',
      { redis_configuration: { maxmemory_policy: 'a', my_key: 'b' } },
      { redisConfiguration: { 'maxmemory-policy': 'a', my_key: 'b' } },
    ],
    [
      'factories_linkedservices',
      { type_properties: { user_name: 'a', username: 'b' } },
      { typeProperties: { userName: 'a', username: 'b' } },
    ],
    [
      'factories_linkedservices',
      { type_properties: { user_name: 'a' }, type: 'CustomDataSource' },
      { typeProperties: { user_name: 'a' }, type: 'CustomDataSource' },
    ],
    ['sites_config', { always_on: true, name: 'site/web' }, { alwaysOn: true }],
    ['sites_config', { always_on: 'a', name: 'site/appsettings' }, { always_on: 'a' }],
    ['storage_accounts', { brand_new: { some_key: 1 }, apiVersion: '2030-01-01' }, { brandNew: { someKey: 1 } }],
  ])('of %s follow the catalog: %j', async (type, config, properties) => {
    expect((await one(type, config)).properties).toEqual(properties);
  });

  it('are matched in a loop, a conditional, a nested child and a config named later, and kept by t.raw', async () => {
    const { resources } = await arm((t) => {
      t.dynamic('virtual_machines', 'a', {
        storage_profile: {
          copy: [{ name: 'dataDisks', count: 2, input: { disk_size_gb: 1 } }],
          os_disk: t.fn.if(true, { disk_size_gb: 2 }, null),
        },
      });
      t.dynamic('sites', 'b').resources.web({ type: 'config', name: 'web', properties: { always_on: true } });
      const config = t.dynamic('sites_config', 'c', { always_on: true });
      config.name = t.str`${t.fn.deployment().name}/web`;
      t.raw(t.dynamic('disks', 'd').properties).diskSizeGb = 1;
    });
    expect(resources[0].properties.storageProfile).toEqual({
      copy: [{ name: 'dataDisks', count: 2, input: { diskSizeGB: 1 } }],
      osDisk: "[if(true(), createObject('diskSizeGB', 2), null())]",
    });
    expect([resources[1].resources[0], resources[2], resources[3]].map(({ properties }) => properties)).toEqual([
      { alwaysOn: true },
      { alwaysOn: true },
      { diskSizeGb: 1 },
    ]);
  });

  const rule = "@Resource[name] StringEquals 'a'";
  it.each([
    ['sql_role_assignments', 'scope', '/dbs/shop', 'inside'],
    ['authorization_role_assignments', 'scope', '/subscriptions/a', 'beside'],
    ['authorization_role_assignments', 'condition', rule, 'inside'],
    ['authorization_role_assignments', 'condition', false, 'beside'],
    ['activity_log_alerts', 'condition', { allOf: [] }, 'inside'],
    ['service_apis', 'apiVersion', 'v1', 'inside'],
    ['service_apis', 'apiVersion', '2022-08-01', 'beside'],
    ['named_values', 'tags', ['a'], 'inside'],
    ['virtual_machines', 'plan', { name: 'a' }, 'beside'],
    ['workspaces_tables', 'plan', 'Basic', 'inside'],
    ['workspaces_datastores', 'resourceGroup', 'a', 'inside'],
  ])('of %s: %s = %j goes %s properties', async (type, key, value, place) => {
    const resource = await one(type, { [key]: value });
    expect((place === 'inside' ? resource.properties : resource)[key]).toEqual(value);
    expect((place === 'inside' ? resource : resource.properties)?.[key]).not.toEqual(value);
  });

  it('stay where t.resource has them, if it gives properties itself', async () => {
    const config = { apiVersion: '2024-11-15', scope: '/', properties: { principalId: 'a' } };
    const type = 'Microsoft.DocumentDB/databaseAccounts/sqlRoleAssignments';
    expect((await arm((t) => t.resource('a', type, config))).resources[0]).toMatchObject(config);
  });

  it('are spelled and found by t.attr, which warns of a typo', async () => {
    const body = (t) => {
      const disk = t.dynamic('disks', 'a', { name: 'a' });
      t.outputs.size.value = t.attr(disk, 'disk_size_gb');
      t.outputs.sku.value = t.attr(disk, 'sku.name');
      t.outputs.typo.value = t.attr(disk, 'diskStat');
    };
    const { outputs } = await arm(body);
    expect(outputs.size.value).toMatch(/'a'\)\)\.diskSizeGB\]$/);
    expect(outputs.sku.value).toMatch(/'Full'\)\.sku\.name\]$/);
    expect(await warningsOf(body)).toBe(
      "Microsoft.Compute/disks has no attribute 'diskStat'; did you mean 'diskState'?",
    );
  });
});

describe('validate', () => {
  const store = (more: string) =>
    `t.dynamic('storage_accounts', 'a', { name: 'abc', kind: 'StorageV2', sku: { name: 'Standard_LRS' }, ${more} });`;
  const findings = async (body: string) =>
    (await validate('main', within({ 'main.ts': on('azure', body) }))).map(
      ({ severity, rule, message, hint }) => `${severity} ${rule}: ${message}; ${hint}`,
    );

  it.each([
    [store('acessTier: "Hot"'), /^warning unknown-property: 'acessTier' .*did you mean 'accessTier'/],
    [store('accessTier: "Hott"'), /^warning invalid-value: 'Hott' is not a known choice .*'Hot'/],
    [store('networkAcls: { ipRules: [] }'), /^warning required-property: networkAcls has no defaultAction/],
    [store('networkAcls: []'), /^warning invalid-value: networkAcls should be an object, not a list/],
    [
      "t.dynamic('sql_servers', 'a', { name: 'a', minimalTlsVerison: '1.2' });",
      /^warning unknown-property.*minimalTlsVersion/,
    ],
    ["t.dynamic('blob_services', 'a', { name: 'abc/main' });", /^error invalid-name.*use 'default'/],
    ["t.dynamic('servers_auditing_settings', 'a', { name: 'a/main' });", /^warning invalid-name.*use 'default'/],
    ["t.dynamic('authorization_role_assignments', 'a', { name: 'reader' });", /^error invalid-name.*a GUID/],
    [
      `${store('')} t.outputs.key.value = t.fn.listKeys(t.resources.aStorageAccounts).keys[0].value;`,
      /^warning exposed-secret.*listKeys/,
    ],
    [`${store('')} t.raw(t.resources.aStorageAccounts).scale = null;`, /^warning unknown-key: 'scale'/],
  ])('finds one thing in %s', async (body, expected) => {
    expect(await findings(body)).toEqual([expect.stringMatching(expected)]);
  });

  it('says nothing of another API version, a raw key, a key newer than the SDK, or a secure output', async () => {
    const body = `${store('apiVersion: "2025-01-01", acessTier: 1')}
      t.raw(t.dynamic('application_security_groups', 'b').properties).brandNew = 1;
      t.dynamic('sql_servers', 'c', { name: 'c', isIPv6Enabled: 'Enabled' });
      t.resource('d', 'Microsoft.Network/dnsZones/DS', { name: 'a/b', apiVersion: '2023-07-01-preview' });
      t.outputs.key = { type: 'securestring', value: t.fn.listKeys(t.resources.aStorageAccounts).keys[0].value };`;
    expect(await findings(body)).toEqual([]);
  });
});

it('lists the properties and attributes of a type for sfn catalog', async () => {
  const { details } = await search('storage_storage_accounts', { ...within({}), provider: 'azure' });
  expect(details.properties).toContainEqual({ name: 'supportsHttpsTrafficOnly', kind: 'boolean', required: false });
  expect(details.properties).toContainEqual({ name: 'sku', kind: 'Sku', required: true });
  expect(details.properties.map(({ name }) => name)).not.toContain('primaryEndpoints');
  expect(details.attributes).toContain('primaryEndpoints');
});

it.each(['site/appsettings', undefined])('keeps app settings that are named like keys of ARM (%s)', async (name) => {
  const settings = { NAME: 'n', SCOPE: 'api', RESOURCE_GROUP: 'g', SUBSCRIPTION_ID: 's', API_VERSION: '2' };
  const { resources } = await arm((t) => {
    t.parameters.config = {};
    t.dynamic('Microsoft.Web/sites/config', 'app', { ...settings, name: name ?? t.ref('config'), kind: 'app' });
  });
  expect(resources[0].properties).toEqual(settings);
  expect(Object.keys(resources[0]).sort()).toEqual(['apiVersion', 'kind', 'name', 'properties', 'type']);
});
