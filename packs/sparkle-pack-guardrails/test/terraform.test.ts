import { fileURLToPath } from 'node:url';
import { template } from 'sparkleformation';
import { compileTemplate } from 'sparkleformation/testing';
import { expect, it } from 'vitest';
import { project } from '../../../test/helpers/project.js';

const sparklePack = fileURLToPath(new URL('..', import.meta.url));
const network = (value) => ({
  ssl_mode: 'ENCRYPTED_ONLY',
  dynamic: { authorized_networks: { forEach: [1], content: { value } } },
});

async function rulesBrokenBy(body) {
  const file = template('main', { provider: 'terraform' }, (t) => void body(t));
  const findings = await (await compileTemplate(file, { baseDirectory: project(), sparklePack })).lint();
  return findings.map(({ rule }) => rule.replace('guardrails/', '')).sort();
}

it.each([
  ['google_storage_bucket_iam_member', { member: 'allUsers' }, ['public-access']],
  ['google_cloud_run_v2_service_iam_binding', { members: ['user:a', 'allAuthenticatedUsers'] }, ['public-access']],
  ['google_storage_bucket_iam_member', { member: 'group:team' }, []],
  ['google_sql_database_instance', { settings: [{ ip_configuration: network('0.0.0.0/0') }] }, ['public-access']],
  ['google_sql_database_instance', { settings: { ip_configuration: network('10.0.0.0/8') } }, []],
  ['google_sql_database_instance', { settings: {} }, ['encryption']],
  ['aws_db_instance', { publicly_accessible: true }, ['encryption', 'public-access']],
  ['aws_db_instance', { storage_encrypted: true }, []],
  ['aws_db_instance', { replicate_source_db: 'main' }, []],
  [
    'google_sql_database_instance',
    { settings: { ip_configuration: { ...network('10.0.0.0/8'), authorized_networks: { value: '0.0.0.0/0' } } } },
    ['public-access'],
  ],
  ['azurerm_storage_container', { container_access_type: 'blob' }, ['public-access']],
  ['azurerm_storage_account', { https_traffic_only_enabled: false }, ['encryption']],
])('judges %s (%#)', async (type, properties, rules) => {
  expect(await rulesBrokenBy((t) => t.resource('it', type, properties))).toEqual(rules);
});

it('passes a block that is an expression', async () => {
  const body = (t) => t.resource('it', 'google_sql_database_instance', { settings: t.fn.jsondecode('{}') });
  expect(await rulesBrokenBy(body)).toEqual([]);
});

it('finds public access in a policy that is a data source', async () => {
  const body = (t) => t.data.google_iam_policy.open({ binding: { role: 'roles/run.invoker', members: ['allUsers'] } });
  expect(await rulesBrokenBy(body)).toEqual(['public-access']);
});
