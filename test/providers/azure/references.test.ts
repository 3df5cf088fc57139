import { describe, expect, it } from 'vitest';
import { arm, child, rehearse, warningsOf } from './support.js';

const SUBSCRIPTION = 'https://schema.management.azure.com/schemas/2018-05-01/subscriptionDeploymentTemplate.json#';
const store = (t, config = {}) => t.dynamic('storage_accounts', 'main', { name: 'shop', ...config });

describe('a resource with no name', () => {
  it('gets the only one that its type allows, and else its logical name', async () => {
    const { resources } = await arm((t) => {
      const blobs = t.dynamic('blob_services', 'main', { parent: t.ref(store(t)) });
      t.dynamic('blob_services_containers', 'logs', { parent: t.ref(blobs), resourceNameSuffix: null });
    });
    expect(resources.map(({ name }) => name)).toEqual(['shop', 'shop/default', 'shop/default/logs']);
  });

  it('gets a GUID that follows its principal and role, and reads no state', async () => {
    const nameWith = async (identity: string, roleDefinitionId: string) => {
      const document = await arm((t) => {
        const principalId = t.attr(t.dynamic('user_assigned_identities', 'app', { name: identity }), 'principalId');
        t.dynamic('authorization_role_assignments', 'read', { scope: t.ref(store(t)), principalId, roleDefinitionId });
      });
      expect(document.resources[2].name).not.toContain('reference(');
      return (await rehearse(document)).resources.at(-1).definition.name;
    };
    const names = [
      await nameWith('a', 'r'),
      await nameWith('a', 'r'),
      await nameWith('b', 'r'),
      await nameWith('a', 's'),
    ];
    expect(names[0]).toMatch(/^[0-9a-f-]{36}$/);
    expect(names.map((name) => names.indexOf(name))).toEqual([0, 0, 2, 3]);
  });

  it('gets a GUID for each copy, at any scope', async () => {
    const document = await arm((t) => {
      t.$schema = SUBSCRIPTION;
      t.dynamic('authorization_role_assignments', 'read', { copy: { count: 2 } });
    });
    expect(document.resources[0].name).toBe(
      "[guid(subscription().id, 'readAuthorizationRoleAssignments', string(copyIndex()))]",
    );
    expect((await rehearse(document)).resources).toHaveLength(2);
  });
});

it('is told by the rehearsal of a name that Azure refuses', async () => {
  const notes = [];
  await rehearse(await arm((t) => t.dynamic('blob_services', 'a', { name: t.fn.concat('shop/', 'main') })), {}, notes);
  expect(notes).toEqual([expect.stringMatching(/would refuse the name 'shop\/main'.*'default'/)]);
});

it("puts a child in its parent's group and subscription, and turns on language version 2.0 for existing", async () => {
  const body = (existing: boolean) => (t) => {
    const hub = t.dynamic('virtual_networks', 'hub', { existing: true, resourceGroup: 'g', subscriptionId: 's' });
    t.outputs.id.value = t.ref(t.dynamic('subnets', 'app', { existing, parent: t.ref(hub), name: 'app' }));
  };
  const document = await arm(body(true));
  expect(document.languageVersion).toBe('2.0');
  expect(document.resources.hubVirtualNetworks).not.toHaveProperty('location');
  expect(document.resources.appSubnets).toMatchObject({ resourceGroup: 'g', subscriptionId: 's' });
  expect((await rehearse(document)).outputs.id).toBe(
    '/subscriptions/s/resourceGroups/g/providers/Microsoft.Network/virtualNetworks/hubVirtualNetworks/subnets/app',
  );
  expect(await warningsOf(body(true))).toBe('');
  expect(await warningsOf(body(false))).toContain("appSubnets belongs in its parent's resource group");
});

it('reads a conditional resource with its API version', async () => {
  const document = await arm((t) => {
    t.outputs.blob.value = t.attr(store(t, { condition: false }), 'primaryEndpoints.blob');
  });
  expect(document.outputs.blob.value).toContain("'shop'), '2023-05-01').primaryEndpoints.blob");
  await expect(rehearse(document)).resolves.toMatchObject({ resources: [] });
});

it('gives a location to a child stack that is not deployed to a resource group, and rehearses its dependency', async () => {
  const wide = child('wide', (t) => {
    t.$schema = SUBSCRIPTION;
  });
  const document = await arm((t) => {
    t.$schema = SUBSCRIPTION;
    t.dynamic('resource_groups', 'app', { name: 'app' });
    t.nest(wide);
    t.nest(child('narrow', () => {}))({
      resourceGroup: 'app',
      dependsOn: [t.fn.resourceId('Microsoft.Resources/resourceGroups', 'app')],
    });
  });
  expect(document.resources.slice(1).map(({ location }) => location)).toEqual(['[deployment().location]', undefined]);
  expect((await rehearse(document)).resources).toHaveLength(3);

  const fromGroup = await arm((t) => t.nest(wide)({ subscriptionId: 's' }));
  expect(fromGroup.resources[0].location).toBe('[resourceGroup().location]');
});

it('warns of a listed key in a plain output, but not of its digest', async () => {
  const warnings = await warningsOf((t) => {
    const key = t.fn.listKeys(store(t)).keys[0].value;
    t.outputs.plain.value = { text: t.str`key=${key}` };
    t.outputs.digest.value = t.fn.uniqueString(key);
  });
  expect(warnings).toMatch(/^the output plain holds a secret from listKeys\(\)[^\n]*$/);
});
