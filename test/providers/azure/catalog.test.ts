import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Catalog, catalog } from '../../../src/providers/azure/model/catalog/index.js';
import { RELEASES } from '../../../src/providers/azure/model/catalog/table.js';
import { arm, warningsOf } from './support.js';

describe('the table of types', () => {
  it('never changes what it has released', () => {
    const digest = createHash('sha256').update(JSON.stringify(new Catalog(RELEASES.slice(0, 1)).types()));
    expect(digest.digest('hex').slice(0, 16)).toMatchInlineSnapshot(`"faf632f34dae5369"`);
  });

  it('gives each type a stable version and a short name of its own', () => {
    for (const { type, apiVersion } of catalog().types()) {
      expect(`${type}@${apiVersion}`).toMatch(/^Microsoft\.\w+(\/\w+)+@\d{4}-\d\d-\d\d$/);
      expect(catalog().candidates(catalog().shortName(type))).toEqual([type]);
    }
  });

  it('keeps the meaning of a name when a later release adds a rival', () => {
    const later = new Catalog([...RELEASES, 'Microsoft.Rival 2030-01-01\n  virtualNetworks*']);
    expect(later.candidates('virtual_networks')).toEqual(['Microsoft.Network/virtualNetworks']);
    expect(later.candidates('rival_virtual_networks')).toEqual(['Microsoft.Rival/virtualNetworks']);
  });
});

describe('built-in dynamics', () => {
  it('fill in the version and the location that the type has', async () => {
    const { resources } = await arm((t) => {
      t.dynamic('network_virtual_networks', 'main', { address_space: { addressPrefixes: ['10.0.0.0/16'] } });
      t.dynamic('dnsZones', 'site', { name: 'example.com' });
      t.dynamic('role_assignments', 'reader');
    });
    expect(resources).toEqual([
      {
        type: 'Microsoft.Network/virtualNetworks',
        apiVersion: '2024-05-01',
        name: 'mainNetworkVirtualNetworks',
        location: '[resourceGroup().location]',
        properties: { addressSpace: { addressPrefixes: ['10.0.0.0/16'] } },
      },
      { type: 'Microsoft.Network/dnsZones', apiVersion: '2018-05-01', name: 'example.com', location: 'global' },
      {
        type: 'Microsoft.Authorization/roleAssignments',
        apiVersion: '2022-04-01',
        name: "[guid(resourceGroup().id, 'readerRoleAssignments')]",
      },
    ]);
  });

  it('put each key where the type keeps it', async () => {
    const { resources } = await arm((t) => {
      t.dynamic('key_vault_vaults', 'keys', { sku: { name: 'standard' }, api_version: '2022-07-01' });
      t.dynamic('virtual_machines_extensions', 'agent', { type: 'CustomScript', properties: { name: 'inner' } });
    });
    expect(resources[0]).toMatchObject({ apiVersion: '2022-07-01', properties: { sku: { name: 'standard' } } });
    expect(resources[1].properties).toEqual({ type: 'CustomScript', name: 'inner' });
  });

  it('take any type by its full name, and warn if it then has no version', async () => {
    const { resources } = await arm((t) => t.dynamic('Contoso.Things/widgets', 'one', { apiVersion: '2020-01-01' }));
    expect(resources).toEqual([
      { type: 'Contoso.Things/widgets', apiVersion: '2020-01-01', name: 'oneContosoThingsWidgets' },
    ]);
    expect(await warningsOf((t) => t.dynamic('Contoso.Things/widgets', 'one'))).toContain('has no apiVersion');
  });

  it('list the candidates of an ambiguous name, and suggest one for a slip', async () => {
    await expect(arm((t) => t.dynamic('vaults', 'a'))).rejects.toThrow(/key_vault_vaults[\s\S]*resourceNameSuffix/);
    await expect(arm((t) => t.dynamic('network_virtual_network', 'a'))).rejects.toThrow("'network_virtual_networks'");
  });
});
