import { expect, it } from 'vitest';
import { catalog } from '../../../src/providers/azure/model/catalog/index.js';
import { configKeysOf, specOf } from '../../../src/providers/azure/model/catalog/spec.js';

const keysOf = (type: string) => configKeysOf(specOf(type)?.body).map(({ key }) => key);

it('calls no type complete whose SDK is older than the pinned API version', () => {
  const older = catalog()
    .types()
    .filter(({ type, apiVersion }) => (specOf(type)?.apiVersion ?? '') < apiVersion);
  expect(older.length).toBeGreaterThan(0);
  expect(older.filter(({ type }) => specOf(type)?.complete)).toEqual([]);
});

it("nests Pulumi's flat keys as ARM does", () => {
  const body = specOf('Microsoft.Automation/automationAccounts')?.body;
  expect(body?.child('identity')?.find('user_assigned_identities')?.kind.is).toBe('map');
  expect(body?.child('properties')?.find('disable_local_auth')?.kind.is).toBe('boolean');
});

it("does not take the parameters of a URL for a type's keys", () => {
  expect(keysOf('Microsoft.EventGrid/namespaces/topics')).toContain('eventRetentionInDays');
  expect(keysOf('Microsoft.EventGrid/namespaces/topics')).not.toContain('namespaceName');
  expect(keysOf('Microsoft.ServiceBus/namespaces/disasterRecoveryConfigs')).not.toContain('alias');
});
