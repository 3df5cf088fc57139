// The commonest ways in which the Google, AWS and Azure providers give access.

import { parseJsonOrUndefined } from '../../../support/json.js';
import { asList, asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { resolvedText } from '../../../values/marks.js';
import type { AccessRule } from '../../contract/language.js';
import { words } from '../../shared/check-helpers.js';

/** A type's pattern, a verb, and the arguments that say who is given what on what. Without the last, it is its name. */
type Grant = readonly [type: RegExp, verb: string, who: string, what: string, on?: string];

const GOOGLE_TARGETS = `bucket topic subscription secret_id service_account_id table_id dataset_id crypto_key_id key_ring_id
  repository cloud_function service name instance folder org_id project`;
const SOURCES =
  'cidr_blocks ipv6_cidr_blocks cidr_ipv4 cidr_ipv6 source_security_group_id referenced_security_group_id';

const GRANTS: readonly Grant[] = [
  [/^google_.*_iam_(member|binding)$/, 'has the role', 'member members', 'role', GOOGLE_TARGETS],
  [/^google_storage_.*access_control$/, 'has the role', 'entity', 'role', 'bucket'],
  [/^aws_iam_.*policy_attachment$/, 'has the policy', 'role user group roles users groups', 'policy_arn', ''],
  [/^aws_iam_role$/, 'has the policy', 'name', 'managed_policy_arns', ''],
  [/^aws_iam_(user_)?group_membership$/, 'is in the group', 'user users', 'group groups', ''],
  [/^aws_lambda_permission$/, 'may', 'principal', 'action', 'function_name'],
  [/^aws_s3_bucket_acl$/, 'has the ACL', 'bucket', 'acl', ''],
  [/^azurerm_role_assignment$/, 'has the role', 'principal_id', 'role_definition_name role_definition_id', 'scope'],
  [
    /^azurerm_key_vault_access_policy$/,
    'may',
    'object_id',
    'secret_permissions key_permissions certificate_permissions',
    'key_vault_id',
  ],
];

/** A type's pattern, the block that holds each of its rules if it has several, and the arguments for sources and ports. */
const FIREWALLS: readonly (readonly [type: RegExp, block: string, from: string, ports: string])[] = [
  [/^google_compute_firewall$/, 'allow', 'source_ranges source_tags source_service_accounts', 'protocol ports'],
  [/^aws_security_group$/, 'ingress', `${SOURCES} security_groups`, 'protocol from_port to_port'],
  [/^aws_(security_group|vpc_security_group_ingress)_rule$/, '', SOURCES, 'protocol ip_protocol from_port to_port'],
  [
    /^azurerm_network_security_group$/,
    'security_rule',
    'source_address_prefix source_address_prefixes',
    'protocol destination_port_range destination_port_ranges',
  ],
  [
    /^azurerm_network_security_rule$/,
    '',
    'source_address_prefix source_address_prefixes',
    'protocol destination_port_range destination_port_ranges',
  ],
];

/** The body has a plan's values under `properties`, or else is a block as it was written. */
export function accessRules(type: string, body: JsonMap, name: string): AccessRule[] {
  const given = asMap(body.properties ?? body);
  const grants = GRANTS.filter(([pattern]) => pattern.test(type)).flatMap(([, verb, who, what, on = '']) => {
    const [expression] = asList(given.condition).flatMap((each) => textsOf(asMap(each), 'expression'));
    const rest = { verb, resource: textsOf(given, on)[0], condition: expression && `if ${expression}` };
    return textsOf(given, who).flatMap((principal) =>
      textsOf(given, what).map((action) => ({ ...rest, principal, action })),
    );
  });
  const ingress = FIREWALLS.filter(([pattern]) => pattern.test(type)).flatMap(([, block, from, ports]) =>
    (block ? asList(given[block] ?? []).map((rule) => ({ ...given, ...asMap(rule) })) : [given])
      .filter((rule) => !textsOf(rule, 'direction type access').some((text) => /^(egress|outbound|deny)$/i.test(text)))
      .flatMap((rule) => {
        const action = [...new Set(textsOf(rule, ports))].join(' ');
        return textsOf(rule, from).map((principal) => ({
          principal,
          verb: 'may connect with',
          action,
          resource: name,
        }));
      }),
  );
  return [...grants, ...ingress, ...policyRules(type, given, name)];
}

/** The rules of the policy documents that a resource takes as JSON text. */
function policyRules(type: string, given: JsonMap, name: string): AccessRule[] {
  const keys = type.startsWith('aws_')
    ? 'policy assume_role_policy'
    : /^google_.*_iam_policy$/.test(type)
      ? 'policy_data'
      : '';
  const inline = asList(given.inline_policy ?? []).flatMap((each) => textsOf(asMap(each), keys));
  return [...textsOf(given, keys), ...inline].flatMap((text): AccessRule[] => {
    const [holder = name] = textsOf(given, 'role user group');
    const { Statement: statements, bindings } = asMap(parseJsonOrUndefined(text));
    if (bindings)
      return asList(bindings).flatMap((each) =>
        accessRules('google_any_iam_binding', { ...given, ...asMap(each) }, name),
      );
    // A document that is not known yet, or is secret, may give any access.
    if (!statements) return [{ principal: holder, verb: 'has the policy', action: text }];
    return asList(statements).flatMap((statement) => statementRules(asMap(statement), holder, name));
  });
}

function statementRules(statement: JsonMap, holder: string, name: string): AccessRule[] {
  const named = (key: string): string[] => {
    const listed = (value: Json | undefined): string[] =>
      (typeof value === 'string' ? [value] : Object.values(value ?? [])).flat().map(resolvedText);
    const excepted = listed(statement[`Not${key}`]);
    return excepted.length > 0 ? [`everything but ${excepted.join(', ')}`] : listed(statement[key]);
  };
  const or = (texts: string[], otherwise: string): string[] => (texts.length > 0 ? texts : [otherwise]);
  const condition = statement.Condition === undefined ? undefined : `if ${JSON.stringify(statement.Condition)}`;
  const denies = statement.Effect === 'Deny';
  return or(named('Principal'), holder).flatMap((principal) =>
    named('Action').flatMap((action) =>
      or(named('Resource'), name).map((resource) => ({ principal, action, resource, condition, denies })),
    ),
  );
}

function textsOf(given: JsonMap, keys: string): string[] {
  return words(keys).flatMap((key) =>
    asList(own(given, key))
      .map(resolvedText)
      .filter((text) => text !== '' && text !== 'null'),
  );
}
