import { template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { build, errorOf } from '../../helpers/compile.js';

const azure = (body) => template('main', { provider: 'azure' }, body);
const identity = (t, name = 'reader') => t.dynamic('user_assigned_identities', name, { resourceNameSuffix: null });
const make = (t, type, config = {}) => t.dynamic(`Microsoft.${type}`, 'it', { resourceNameSuffix: null, ...config });
const store = (t, config = {}) => make(t, 'Storage/storageAccounts', config);
const site = (t, config = {}) => t.dynamic('web_sites', 'app', { resourceNameSuffix: null, ...config });

async function assignments(body) {
  const { document } = await build(azure(body));
  return Object.values(document.resources).filter(({ type }) => type === 'Microsoft.Authorization/roleAssignments');
}

it.for([
  ['Storage/storageAccounts', ['write', 'delete'], 'ba92f5b4-2d11-453d-a403-e96b0029c9fe'],
  ['KeyVault/vaults', 'read', '4633458b-17de-408a-b874-0445c86b69e6'],
  ['ServiceBus/namespaces', 'send', '69a216fc-b8fb-44d8-bc22-1f3c2cd27a39'],
  ['EventHub/namespaces', 'receive', 'a638d3c7-ab3a-418d-83e6-5f17a39d4fde'],
  ['ContainerRegistry/registries', 'read', '7f951dda-4ed3-4680-a7ca-43fe172d538d'],
  ['Web/sites', 'acdd72a7-3385-48ef-bd42-f606fba81ae7', 'acdd72a7-3385-48ef-bd42-f606fba81ae7'],
])('%s takes %s, as one assignment on that resource', async ([type, access, role]) => {
  expect(await assignments((t) => t.grant(identity(t), access, make(t, type)))).toMatchObject([
    {
      scope: `[resourceId('Microsoft.${type}', 'it')]`,
      properties: { roleDefinitionId: expect.stringContaining(role) },
    },
  ]);
});

it('gives a name that never changes', async () => {
  const [{ name }] = await assignments((t) => t.grant(identity(t), 'read', store(t)));
  expect(name).toMatchInlineSnapshot(
    `"[guid(resourceId('Microsoft.Storage/storageAccounts', 'it'), 'readerToItRoleBF09A666', resourceId('Microsoft.ManagedIdentity/userAssignedIdentities', 'reader'), subscriptionResourceId('Microsoft.Authorization/roleDefinitions', '2a2b9908-6ea1-4ae2-8e65-a410df84e7d1'))]"`,
  );
});

it("uses a resource's own identity, though a later block adds it", async () => {
  const [{ properties }] = await assignments((t) => {
    t.grant(site(t), 'read', store(t));
    t.defer(() => t.resources.app.identity({ type: 'SystemAssigned' }));
  });
  expect(properties.principalId).toMatch(/'Microsoft.Web\/sites', 'app'.*'Full'\).identity.principalId/);
});

it('makes one assignment for an identity and the resource that has it', async () => {
  const made = await assignments((t) => {
    const reader = identity(t);
    t.grant(site(t, { identity: { type: 'UserAssigned', userAssignedIdentities: [t.ref(reader)] } }), 'read', store(t));
    t.grant(reader, 'read', 'it');
  });
  expect(made).toMatchObject([{ properties: { principalId: expect.stringContaining("'reader'") } }]);
});

it('takes the conditions of both ends', async () => {
  const [{ condition }] = await assignments((t) => {
    t.parameters({ a: { type: 'bool' }, b: { type: 'bool' } });
    t.grant(identity(t)({ condition: 'a' }), 'read', store(t, { condition: t.ref('b') }));
  });
  expect(condition).toBe("[and(parameters('a'), parameters('b'))]");
});

it('warns of a vault that ignores role assignments', async () => {
  const warningsWith = async (config) =>
    (await build(azure((t) => t.grant(identity(t), 'read', make(t, 'KeyVault/vaults', config))))).warnings;
  expect(await warningsWith({})).toMatchObject([{ hint: expect.stringContaining('enableRbacAuthorization') }]);
  expect(await warningsWith({ enableRbacAuthorization: true })).toEqual([]);
});

it.for([
  ['a wrong access', (t) => t.grant(identity(t), 'invoke', store(t)), "it takes 'read', or 'write'"],
  ['a type with no roles', (t) => t.grant(identity(t), 'read', site(t)), 'it takes the ID of a role'],
  ['a grantee with no identity', (t) => t.grant(site(t), 'read', store(t)), 'SystemAssigned'],
  ['env', (t) => t.grant(identity(t), 'read', store(t), { env: 'FILES' }), "on Azure has no option 'env'"],
  ['a trigger', (t) => t.trigger(store(t), site(t)), "t.trigger is not available for the provider 'azure'"],
])('refuses %s', async ([, body, message]) => expect(await errorOf(azure(body))).toMatch(message));

it('keeps the name of a named assignment when another access is added', async () => {
  const granting = (access) => assignments((t) => t.grant(identity(t), access, store(t), { name: 'files' }));
  expect(await granting(['send', 'read'])).toContainEqual((await granting('read'))[0]);
});
