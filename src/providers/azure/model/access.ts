import { asList, asMap, isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { readableText, resolvedText } from '../../../values/marks.js';
import type { AccessRule } from '../../contract/language.js';
import { ROLE_IDS } from './built-in-roles.js';
import { field, sameText } from './keys.js';
import { parseId } from './resource-ids.js';

type Reader = (resource: JsonMap, name: string) => AccessRule[];

/** The built-in roles with the widest reach, and those that `t.grant` assigns. Any other is shown by its ID. */
const ROLES: Readonly<Record<string, string>> = {
  '8e3af657-a8ff-443c-a75c-2fe8c4bcb635': 'Owner',
  'b24988ac-6180-42a0-ab88-20f7382dd24c': 'Contributor',
  'acdd72a7-3385-48ef-bd42-f606fba81ae7': 'Reader',
  '18d7d88d-d35e-4fb5-a5c3-7773c20a72d9': 'User Access Administrator',
  ...Object.fromEntries(Object.entries(ROLE_IDS).map(([name, id]) => [id, name])),
};

const text = (value: Json | undefined, ...keys: string[]): string => resolvedText(field(value, ...keys));

/** The access that a resource gives or denies. */
export function accessRules(type: string, resource: JsonMap, name: string): AccessRule[] {
  const read = READERS.find(([pattern]) => pattern.test(type))?.[1];
  const exists = field(resource, 'condition');
  const limit = exists === undefined ? '' : `if ${resolvedText(exists)}`;
  return (read?.(resource, name) ?? []).map((rule) => ({
    ...rule,
    condition: [rule.condition, limit].filter(Boolean).join(' ') || undefined,
  }));
}

/** An ID in the stack's own resource group is shown as the resource's name. */
function shortened(id: string): string {
  const isHere = /^\/subscriptions\/[^/]+\/resourceGroups\/\$\{resourceGroup\(\)\.name\}\/providers\//i;
  return isHere.test(readableText(id)) ? parseId(id).name : id;
}

const roleAssignment: Reader = (resource) => {
  const properties = field(resource, 'properties');
  const role = text(properties, 'roleDefinitionId');
  const id = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}(?=\W*$)/i.exec(readableText(role))?.[0].toLowerCase();
  const condition = text(properties, 'condition');
  return [
    {
      principal: text(properties, 'principalId'),
      verb: 'has the role',
      action: id === undefined ? role : (own(ROLES, id) ?? id),
      resource: shortened(text(resource, 'scope') || text(properties, 'scope')) || "the deployment's scope",
      condition: condition && `if ${condition}`,
    },
  ];
};

const roleDefinition: Reader = (resource, name) =>
  asList(field(resource, 'properties', 'permissions')).flatMap((permission) =>
    ['actions', 'dataActions', 'notActions', 'notDataActions'].flatMap((key) =>
      asList(field(permission, key)).map((action) => ({
        principal: `the role ${text(resource, 'properties', 'roleName') || name}`,
        action: resolvedText(action),
        condition: /data/i.test(key) ? '(on data)' : undefined,
        denies: key.startsWith('not'),
      })),
    ),
  );

function securityRule(rule: Json, group: string): AccessRule[] {
  const properties = field(rule, 'properties');
  const all = (...keys: string[]): string[] => keys.flatMap((key) => asList(field(properties, key)).map(resolvedText));
  const ends = (side: string): string[] =>
    all(`${side}AddressPrefix`, `${side}AddressPrefixes`, `${side}ApplicationSecurityGroups`);
  const denies = sameText(field(properties, 'access'), 'Deny');
  const protocol = text(properties, 'protocol').replace(/^\*$/, '').toLowerCase();
  const condition = `(${text(properties, 'direction').toLowerCase()}, priority ${text(properties, 'priority')}, in ${group})`;
  // An unknown rule cannot be taken apart.
  if (ends('source').length === 0) return [{ principal: group, verb: 'has the rule', action: resolvedText(rule) }];
  return ends('source').flatMap((source) =>
    all('destinationPortRange', 'destinationPortRanges').map((port) => ({
      principal: /^(\*|internet|0\.0\.0\.0\/0)$/i.test(source) ? `anyone (${source})` : source,
      verb: denies ? 'is kept from' : 'may reach',
      action: `${protocol} port ${port}`.trim(),
      resource: ends('destination').join(', '),
      condition,
      denies,
    })),
  );
}

const vault: Reader = (resource, name) =>
  asList(field(resource, 'properties', 'accessPolicies')).flatMap((policy): AccessRule[] => {
    // Unknown policies cannot be taken apart.
    if (!isMap(field(policy, 'permissions')))
      return [{ principal: name, verb: 'has the access policies', action: resolvedText(policy) }];
    return Object.entries(asMap(field(policy, 'permissions'))).flatMap(([kind, actions]) =>
      asList(actions).map((action) => ({
        principal: text(policy, 'objectId'),
        action: `${kind}:${resolvedText(action)}`,
        resource: name,
      })),
    );
  });

const storageAccount: Reader = (resource, name) =>
  (field(resource, 'properties', 'allowBlobPublicAccess') ?? false) === false
    ? []
    : [{ principal: name, verb: 'can be made public, with', action: 'allowBlobPublicAccess' }];

const container: Reader = (resource, name) => {
  const level = text(resource, 'properties', 'publicAccess') || 'None';
  if (sameText(level, 'None')) return [];
  return [{ principal: 'anyone', verb: 'may', action: 'read', resource: name, condition: `(public access: ${level})` }];
};

const firewallRule: Reader = (resource, name) => {
  const range = ['startIpAddress', 'endIpAddress'].map((key) => text(resource, 'properties', key)).join('-');
  return [{ principal: range, verb: 'may pass', action: `the firewall rule ${name}` }];
};

const READERS: readonly (readonly [RegExp, Reader])[] = [
  [/\/(sql)?roleAssignments$/i, roleAssignment],
  [/^Microsoft\.Authorization\/roleDefinitions$/i, roleDefinition],
  [
    /\/networkSecurityGroups$/i,
    (group, name) => asList(field(group, 'properties', 'securityRules')).flatMap((rule) => securityRule(rule, name)),
  ],
  [/\/networkSecurityGroups\/securityRules$/i, securityRule],
  [/^Microsoft\.KeyVault\/vaults(\/accessPolicies)?$/i, vault],
  [/^Microsoft\.Storage\/storageAccounts$/i, storageAccount],
  [/\/blobServices\/containers$/i, container],
  [/\/firewallRules$/i, firewallRule],
];
