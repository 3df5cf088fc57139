import { expect, it } from 'vitest';
import { PlanReader } from '../../../../src/providers/terraform/driver/plans/reader.js';
import { accessRules } from '../../../../src/providers/terraform/model/access.js';
import { readable } from '../../../../src/values/marks.js';
import { Secrets } from '../../../../src/values/secrets.js';

const resource = (address, actions, change = {}, more = {}) => ({
  address,
  mode: /(^|\.)data\./.test(address) ? 'data' : 'managed',
  type: /(\w+)\.\w+(\[\d+\])?$/.exec(address)?.[1],
  change: { actions, ...change },
  ...more,
});
const read = (reply, document = {}) => new PlanReader({ format_version: '1.2', ...reply }, document, new Secrets());
const changesOf = (...resources) => read({ resource_changes: resources }).changes;

it.each([
  [['create'], { action: 'add' }],
  [['update'], { action: 'modify' }],
  [['delete'], { action: 'remove', disposal: 'delete' }],
  [['forget'], { action: 'remove', disposal: 'retain' }],
  [['delete', 'create'], { action: 'replace', disposal: 'delete' }],
  [['create', 'delete'], { action: 'replace', disposal: 'delete' }],
  [['create', 'forget'], { action: 'replace', disposal: 'retain' }],
  [['recycle'], { action: 'may-replace', isAtRisk: true }],
  [[], { action: 'may-replace', isAtRisk: true }],
])('reads %j', (actions, change) => {
  expect(changesOf(resource('a_disk.one', actions))).toMatchObject([
    { stack: '', id: 'one', type: 'a_disk', ...change },
  ]);
});

it.each([
  ['a_disk.kept[0]', ['delete'], true],
  ['a_disk.kept', ['delete', 'create'], true],
  ['a_disk.kept', ['forget'], undefined],
  ['a_disk.other', ['delete'], undefined],
])('sees whether %s was deployed with prevent_destroy, when it is to %j', (address, actions, isAtRisk) => {
  const deployed = { resource: { a_disk: { kept: { lifecycle: { prevent_destroy: true } }, other: {} } } };
  const reply = { format_version: '1.2', resource_changes: [resource(address, actions)] };
  expect(new PlanReader(reply, {}, new Secrets(), deployed).changes[0].isAtRisk).toBe(isAtRisk);
});

it('names instances, modules, deposed objects and namesakes apart', () => {
  const changes = changesOf(
    resource('module.web["a.b]"].module.db.a_disk.one[0]', ['create']),
    resource('a_bucket.this', ['create']),
    resource('a_policy.this', ['create']),
    resource('a_disk.old', ['delete'], {}, { deposed: '1f' }),
  );
  expect(changes.map(({ stack, id }) => [stack, id])).toEqual([
    ['web["a.b]"]/db', 'one[0]'],
    ['', 'a_bucket.this'],
    ['', 'a_policy.this'],
    ['', 'old[deposed 1f]'],
  ]);
});

it('shows a move, an import with what it also changes, a late read and an invoked action', () => {
  const { changes, notes } = read({
    resource_changes: [
      resource('a_disk.same', ['no-op']),
      resource('a_disk.new', ['no-op'], {}, { previous_address: 'a_disk.old' }),
      resource('a_disk.found', ['update'], {
        importing: { identity: { zone: 'eu' } },
        before: { size: 1 },
        after: { size: 2 },
      }),
      resource('data.a_image.latest', ['read']),
    ],
    action_invocations: [{ address: 'action.a_reboot.now' }],
  });
  expect(changes).toMatchObject([
    { id: 'new', action: 'modify', values: [{ path: 'address', before: 'a_disk.old', after: 'a_disk.new' }] },
    { id: 'found', action: 'import', identifier: { zone: 'eu' } },
    { id: 'found', action: 'modify', properties: ['size'] },
    { id: 'action.a_reboot.now', isAtRisk: true },
  ]);
  expect(notes).toEqual([expect.stringContaining('data.a_image.latest is read during the deployment')]);
});

it('masks what is sensitive on either side, and says what an unknown value is made from', () => {
  const change = {
    before: { id: 'i-1', key: 'tulip-1', host: 'a', disk: [{ size: 1 }], same: 'tulip-3' },
    after: { key: 'tulip-2', disk: [{ size: 2 }], same: 'tulip-3' },
    after_unknown: { id: true, host: true, disk: [{}] },
    before_sensitive: { key: true, same: true },
    after_sensitive: { same: true },
    replace_paths: [['disk', 0, 'size']],
  };
  const document = { resource: { a_db: { one: { key: 'x', host: 'db.${a_zone.z.name}', disk: { size: 2 } } } } };
  const reader = read({ resource_changes: [resource('a_db.one', ['delete', 'create'], change)] }, document);
  expect(reader.changes[0].values).toEqual([
    { path: 'properties.key', before: '****', after: '****', replaces: 'no' },
    { path: 'properties.disk.size', before: 1, after: 2, replaces: 'yes' },
    { path: 'properties.host', before: 'a', after: 'db.${a_zone.z.name}', unknown: true, replaces: 'no' },
  ]);
  expect(JSON.stringify(reader.evaluated)).not.toContain('tulip');
});

const encoded = '${base64encode(terraform_data.vault.output)}';
const child = (value) => ({ source: './inner', '//': { output: { result: { value } } } });

it.each([
  ['a function', encoded, {}, true],
  ["a map's key", { [encoded]: 'x' }, {}, true],
  ['a directive', '%{ for c in split("", terraform_data.vault.output) }${c}-%{ endfor }', {}, true],
  ['a local', '${local.a}', { locals: { a: ['${local.b}'], b: encoded } }, true],
  ['a copy in a local', '${upper(local.a)}', { locals: { a: '${terraform_data.vault.output}' } }, true],
  ['the whole resource', '${jsonencode(terraform_data.vault)}', {}, true],
  ['an argument that is read back', '${a_db.other[0].name}', {}, true],
  ['a data source', '${data.a_key.one.text}', { data: { a_key: { one: { text: encoded } } } }, true],
  ['a loop', '${upper(each.value)}', {}, true],
  ['a child', '${module.inner.result}', { module: { inner: { ...child('${var.key}'), key: encoded } } }, true],
  ["another author's module", '${module.vpc.name}', { module: { vpc: { source: 'a/b/c', key: encoded } } }, true],
  ['a child that drops it', '${module.inner.result}', { module: { inner: { ...child('x'), key: encoded } } }, false],
  ['another argument', '${upper(a_db.other[0].size)}', {}, false],
  ['its ID', '${upper(terraform_data.vault.id)}', {}, false],
  ['a terraform_data with no secret', '${upper(terraform_data.open.output)}', {}, false],
  ['nonsensitive', '${nonsensitive(upper(terraform_data.vault.output))}', {}, false],
  ['text that looks like a reference', '$${upper(terraform_data.vault.output)}', {}, false],
])("follows a secret from a terraform_data's output through %s", (_, key, sections, isMasked) => {
  const one = { key, for_each: { a: '${terraform_data.vault.output}' } };
  const document = { ...sections, resource: { a_db: { one, other: { count: 1, name: encoded, size: 1 } } } };
  const edited = resource('a_db.one', ['update'], { before: { key: 'old' }, after: { key: 'new' } });
  const vault = resource('terraform_data.vault', ['no-op'], {
    after: { input: 'tulip' },
    after_sensitive: { input: true },
  });
  const [before, after] = isMasked ? ['****', '****'] : ['old', 'new'];
  expect(read({ resource_changes: [vault, edited] }, document).changes).toMatchObject([
    { values: [{ before, after }] },
  ]);
  const refreshed = { format_version: '1.2', resource_drift: [edited] };
  expect(new PlanReader(refreshed, document, new Secrets(), {}, [[vault.address, ['input']]]).drift()).toMatchObject([
    { differences: [{ expected: before, actual: after }] },
  ]);
});

it.each([
  [{ triggers_replace: true }, 'output', false],
  [{ input: { password: true } }, 'output.user', false],
  [{ input: { password: true } }, 'output["user"]', false],
  [{ input: { password: true } }, 'output.password', true],
  [{ input: { password: true } }, 'output[var.key]', true],
  [{ input: { password: true } }, 'output[*].password', true],
  [{ input: { db: { password: true } } }, 'output.db', true],
  [{ input: [{ password: true }] }, 'output.0.password', true],
  [{ input: true }, 'output.user', true],
])('given the marks %j, masks what is made from %s: %s', (marks, steps, isMasked) => {
  const document = { resource: { a_db: { one: { key: `\${jsonencode(terraform_data.vault.${steps})}` } } } };
  const changes = [
    resource('terraform_data.vault', ['no-op'], { after: {}, after_sensitive: marks }),
    resource('a_db.one', ['update'], { before: { key: 'old' }, after: { key: 'new' } }),
  ];
  expect(read({ resource_changes: changes }, document).changes[0].values[0].after).toBe(isMasked ? '****' : 'new');
});

it('reports drift, but not an empty map where there was none', () => {
  const drifted = [
    resource('a_disk.edited', ['update'], { before: { size: 1, labels: null }, after: { size: 5, labels: {} } }),
    resource('a_disk.tidied', ['update'], { before: { labels: null }, after: { labels: {} } }),
    resource('a_disk.gone', ['delete'], { before: { size: 1 } }),
  ];
  expect(read({ resource_drift: drifted }).drift()).toMatchObject([
    { id: 'edited', status: 'modified', differences: [{ path: 'properties.size', expected: 1, actual: 5 }] },
    { id: 'gone', status: 'deleted' },
  ]);
});

it.each([{ format_version: '2.0' }, { format_version: undefined }, { errored: true }])(
  'refuses the plan %j',
  (reply) => {
    expect(() => read(reply)).toThrow(/plan/);
  },
);

const policy = JSON.stringify({ Statement: { Effect: 'Allow', Action: ['s3:*'], Resource: '*' } });

it.each([
  [
    'google_storage_bucket_iam_binding',
    { members: ['allUsers'], role: 'roles/a', bucket: 'b', project: 'p' },
    ['allUsers has the role roles/a b'],
  ],
  [
    'google_project_iam_policy',
    { project: 'p', policy_data: '{"bindings":[{"role":"r","members":["m"]}]}' },
    ['m has the role r p'],
  ],
  [
    'google_compute_firewall',
    { source_ranges: ['0.0.0.0/0'], allow: [{ protocol: 'tcp', ports: ['22'] }] },
    ['0.0.0.0/0 may connect with tcp 22 it'],
  ],
  ['aws_iam_role_policy', { role: 'worker', policy }, ['worker may s3:* *']],
  ['aws_iam_role_policy_attachment', { role: 'worker', policy_arn: 'arn' }, ['worker has the policy arn']],
  ['aws_security_group_rule', { type: 'egress', cidr_blocks: ['0.0.0.0/0'], protocol: 'tcp' }, []],
  [
    'azurerm_role_assignment',
    { principal_id: 'p', role_definition_name: 'Owner', scope: 's' },
    ['p has the role Owner s'],
  ],
  ['azurerm_network_security_rule', { access: 'Deny', direction: 'Inbound', source_address_prefix: '*' }, []],
  ['aws_s3_bucket', { policy: '', bucket: 'b' }, []],
])('knows the access that %s gives', (type, properties, sentences) => {
  const rules = accessRules(type, { properties }, 'it');
  const said = rules.map(({ principal, verb = 'may', action, resource = '' }) =>
    `${principal} ${verb} ${action} ${resource}`.trim(),
  );
  expect(said).toEqual(sentences);
});

it('shows access whose holder or policy is not known yet', () => {
  const change = { after: { role: 'worker' }, after_unknown: { policy: true } };
  const [{ after }] = read({ resource_changes: [resource('aws_iam_role_policy.a', ['create'], change)] }).evaluated;
  expect(readable(accessRules('aws_iam_role_policy', after, 'a'))).toEqual([
    { principal: 'worker', verb: 'has the policy', action: '${policy}' },
  ]);
});

it('masks a sensitive output in a plan that has no marks', () => {
  const reply = {
    format_version: '0.1',
    planned_values: { outputs: { key: { sensitive: true } } },
    output_changes: { key: { actions: ['create'], after: 'tulip' } },
  };
  expect(read(reply).outputs()).toEqual([{ stack: '', name: 'key', action: 'add', after: '****' }]);
});
