import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import type { Connection } from '../../../dsl/builder/workspace.js';
import { checkOptions, show } from '../../../dsl/definitions/options.js';
import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import { Expression } from '../../../dsl/values/expression.js';
import { SparkleError } from '../../../support/errors.js';
import { asList, own } from '../../../support/values.js';
import { functionCall } from '../../shared/builder-values.js';
import { asOperand } from '../emit/conditions.js';
import { ACCESS, ROLE_IDS } from '../model/built-in-roles.js';
import { field, sameText } from '../model/keys.js';
import { isGuid } from '../model/names.js';

const IDENTITY = 'Microsoft.ManagedIdentity/userAssignedIdentities';
const OUTSIDE_FORM = 'declare a resource of another stack with existing: true';
/** From this version on, a new vault uses role assignments unless it says otherwise. */
const RBAC_BY_DEFAULT = '2026-02-01';

const ref = ({ name }: ResourceEditor): Expression =>
  new Expression({ kind: 'ref', target: { name, section: 'resources' } });

export function connect(template: OpenTemplate): void {
  for (const each of template.connections()) template.onBehalfOf(each.origin, () => assignRoles(template, each));
}

function assignRoles(template: OpenTemplate, { helper, from, to, access, name, options }: Connection): void {
  if (helper === 'trigger') {
    const hint = "declare an Event Grid subscription, or a binding in the function's code";
    throw new SparkleError({ message: "t.trigger is not available for the provider 'azure'", hint });
  }
  checkOptions('t.grant on Azure', options, ['name']);
  const target = template.require(to, OUTSIDE_FORM);
  const [holder, attribute] = identityOf(template, template.require(from, OUTSIDE_FORM));
  const roles = new Set(access.map((each) => roleFor(target, each)));
  const conditions = [holder, target].flatMap((each) => asList(field(each.get([]), 'condition'))).map(asOperand);
  warnOfAccessPolicies(template, target);
  for (const role of roles) {
    // Azure refuses a second assignment of one role to one principal and scope, so those three make the name.
    const id =
      name === undefined
        ? template.nameFor([holder.name, target.name], 'Role', [ref(holder), ref(target), role])
        : template.nameFor([name], 'Role', role);
    template.add(id, {
      type: 'Microsoft.Authorization/roleAssignments',
      apiVersion: '2022-04-01',
      condition: conditions.length > 1 ? functionCall('and', ...conditions) : conditions[0],
      scope: ref(target),
      properties: {
        roleDefinitionId: functionCall('subscriptionResourceId', 'Microsoft.Authorization/roleDefinitions', role),
        principalId: new Expression({ kind: 'attr', target: { name: holder.name }, attribute }),
        // With it, Azure does not refuse an identity that is too new to be found.
        principalType: 'ServicePrincipal',
      },
    });
  }
}

function roleFor({ name, type }: ResourceEditor, access: string): string {
  const roles: Record<string, keyof typeof ROLE_IDS> =
    Object.entries(ACCESS).find(([each]) => sameText(type, each))?.[1] ?? {};
  const role = own(roles, access);
  if (role || isGuid(access)) return role ? ROLE_IDS[role] : access.toLowerCase();
  const hint = `it takes ${[...Object.keys(roles).map(show), 'the ID of a role'].join(', or ')}`;
  throw new SparkleError({ message: `${name} (${type}) has no access ${show(access)}`, hint });
}

/** The resource that has a grantee's principal, and the attribute that gives its ID. */
function identityOf(template: OpenTemplate, grantee: ResourceEditor): [ResourceEditor, string] {
  if (sameText(grantee.type, IDENTITY)) return [grantee, 'principalId'];
  const identity = field(grantee.get([]), 'identity');
  const type = identity instanceof Expression ? identity : field(identity, 'type');
  const mayHaveOwn =
    typeof type === 'string' ? /SystemAssigned/i.test(type) : (type ?? field(grantee.get([]), 'existing'));
  if (mayHaveOwn) return [grantee, 'identity.principalId'];
  const [assigned, other] = asList(field(identity, 'userAssignedIdentities')).map((each) => template.find(each));
  if (assigned && !other) return [assigned, 'principalId'];
  const hint = "set its identity.type to 'SystemAssigned', or grant to a user-assigned identity";
  throw new SparkleError({ message: `${grantee.name} has no one managed identity to give access to`, hint });
}

function warnOfAccessPolicies(template: OpenTemplate, vault: ResourceEditor): void {
  const body = vault.get([]);
  if (!sameText(vault.type, 'Microsoft.KeyVault/vaults') || field(body, 'existing')) return;
  const version = field(body, 'apiVersion');
  if (
    field(body, 'properties', 'enableRbacAuthorization') ??
    (typeof version !== 'string' || version >= RBAC_BY_DEFAULT)
  )
    return;
  template.warn(
    `${vault.name} uses access policies, so it ignores this grant`,
    'set its enableRbacAuthorization to true',
  );
}
