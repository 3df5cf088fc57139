// Rules for the Google, AWS and Azure providers of Terraform. An expression is its author's decision, and passes.

import { type Rule, type RuleResource, rule } from 'sparkleformation';

/** A pattern of types, the path of an argument, and a pattern of the values that are at fault. */
type Fault = readonly [type: RegExp, path: string, value: RegExp];

const EVERYONE = /^all(Authenticated)?Users$/;
const OFF = /^false$/;
const OFF_OR_UNSET = /^(false|undefined|null)$/;

const PUBLIC: readonly Fault[] = [
  [/^google_.*_iam_member$/, 'member', EVERYONE],
  [/^google_.*_iam_binding$/, 'members', EVERYONE],
  [/^google_storage_.*access_control$/, 'entity', EVERYONE],
  [/^google_storage_.*_acl$/, 'role_entity', /:all(Authenticated)?Users$/],
  [/^google_storage_.*_acl$/, 'predefined_acl', /^(public|authenticatedRead)/],
  [/^google_bigquery_dataset$/, 'access.special_group', EVERYONE],
  [/^google_bigquery_dataset$/, 'access.iam_member', EVERYONE],
  [/^google_cloud_run_v2_service$/, 'invoker_iam_disabled', /^true$/],
  [/^google_sql_database_instance$/, 'settings.ip_configuration.authorized_networks.value', /\/0$/],
  [/^aws_s3_bucket(_acl)?$/, 'acl', /^(public-|authenticated-read)/],
  ...['block_public_acls', 'block_public_policy', 'ignore_public_acls', 'restrict_public_buckets'].map(
    (path): Fault => [/^aws_s3_(bucket|account)_public_access_block$/, path, OFF_OR_UNSET],
  ),
  [/^aws_(db_instance|rds_cluster_instance|redshift_cluster)$/, 'publicly_accessible', /^true$/],
  [/^azurerm_storage_container$/, 'container_access_type', /^(blob|container)$/],
  [/^azurerm_storage_account$/, 'allow_nested_items_to_be_public', /^true$/],
];

const UNENCRYPTED: readonly Fault[] = [
  [
    /^google_sql_database_instance$/,
    'settings.ip_configuration.ssl_mode',
    /^(ALLOW_UNENCRYPTED_AND_ENCRYPTED|undefined|null)$/,
  ],
  [/^google_redis_instance$/, 'transit_encryption_mode', /^(DISABLED|undefined|null)$/],
  [/^aws_(db_instance|rds_cluster|docdb_cluster|neptune_cluster)$/, 'storage_encrypted', OFF_OR_UNSET],
  [/^aws_(ebs_volume|efs_file_system)$/, 'encrypted', OFF_OR_UNSET],
  [/^aws_redshift_cluster$/, 'encrypted', OFF],
  [/^aws_instance$/, 'root_block_device.encrypted', OFF],
  [/^aws_elasticache_replication_group$/, 'at_rest_encryption_enabled', OFF_OR_UNSET],
  [/^azurerm_storage_account$/, 'https_traffic_only_enabled', OFF],
  [/^azurerm_mssql_database$/, 'transparent_data_encryption_enabled', OFF],
  [/^azurerm_redis_cache$/, 'non_ssl_port_enabled', /^true$/],
];

/** With one of these arguments, a resource is a copy, and is encrypted if its source is. */
const COPIED_FROM = ['snapshot_id', 'snapshot_identifier', 'replicate_source_db', 'restore_to_point_in_time'];

/** The values at some keys, each with its path. A block may be an object, a list, `dynamic` or an expression. */
function valuesAt(value: unknown, keys: readonly string[], at: readonly string[]): [string[], unknown][] {
  if (Array.isArray(value)) return value.flatMap((item, index) => valuesAt(item, keys, [...at, String(index)]));
  const [key, ...rest] = keys;
  if (key === undefined) return [[[...at], value]];
  if (typeof value === 'string') return [];
  const block = (value ?? {}) as Record<string, Record<string, { content?: unknown }> | undefined>;
  const content = block.dynamic?.[key]?.content;
  const generated = content ? valuesAt(content, rest, [...at, 'dynamic', key, 'content']) : [];
  return content && block[key] === undefined ? generated : [...valuesAt(block[key], rest, [...at, key]), ...generated];
}

function reportFaults({ name, type, properties, report }: RuleResource, faults: readonly Fault[], what: string): void {
  for (const [, path, wrong] of faults.filter(([types]) => types.test(type))) {
    for (const [at, value] of valuesAt(properties, path.split('.'), ['properties'])) {
      if (wrong.test(String(value))) report(`${name} ${what}: ${path} is ${value ?? 'not set'}`, { at });
    }
  }
}

export const publicAccess: Rule = rule(
  'guardrails/public-access',
  { provider: 'terraform', description: 'name who may use it, or suppress this rule where it is meant to be public' },
  (stack) => {
    for (const resource of stack.resources()) reportFaults(resource, PUBLIC, 'is open to the public');
    // A `google_…_iam_policy` takes its members from one of these.
    for (const [name, policy] of Object.entries(stack.template.data?.google_iam_policy ?? {})) {
      for (const [at, member] of valuesAt(policy, ['binding', 'members'], ['data', 'google_iam_policy', name])) {
        if (EVERYONE.test(String(member))) stack.report(`the policy ${name} gives access to ${member}`, { at });
      }
    }
  },
);

export const encryption: Rule = rule(
  'guardrails/encryption',
  { provider: 'terraform', description: 'turn encryption on with that argument' },
  (stack) => {
    for (const resource of stack.resources()) {
      const isCopy = COPIED_FROM.some((key) => resource.properties[key] !== undefined);
      if (!isCopy) reportFaults(resource, UNENCRYPTED, 'allows unencrypted data');
    }
  },
);
