import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalog, graph, init, openStacks, trace, validate } from 'sparkleformation';
import { expect, it } from 'vitest';
import { project, sfn, templateFile } from '../../helpers/project.js';
import { within } from '../../tools/support.js';
import { printed, terraform, withSchema } from './support.js';

const findingsOf = async (body) => {
  const findings = await validate(
    terraform((t) => void body(t)),
    { ...within({}), ...withSchema },
  );
  return findings.map(({ severity, rule }) => `${severity} ${rule}`);
};
const server = (t, config) => t.resource('a', 'acme_compute_server', { name: 'a', ...config });

it.each([
  ['error unknown-type', (t) => t.resource('a', 'acme_sql_servre')],
  ['error unknown-property', (t) => server(t, { cpuCont: 1 })],
  ['error unknown-attribute', (t) => t.locals({ a: t.attr(server(t), 'selfLnk') })],
  ['error missing-property', (t) => server(t, { bootDisk: {} })],
  ['error missing-property', (t) => t.data.acme_compute_server.a({})],
  ['error missing-property', (t) => t.module.a({ version: '1' })],
  ['error read-only-property', (t) => server(t, { selfLink: 'x' })],
  ['error invalid-value', (t) => server(t, { cpuCount: 'many' })],
  ['error invalid-value', (t) => server(t, { tags: { a: [] } })],
  ['error invalid-value', (t) => server(t, { bootDisk: [{ sizeGb: 1 }, { sizeGb: 2 }] })],
  ['error invalid-value', (t) => server(t, { bootDisk: t.fn.expr('[]') })],
  ['error invalid-value', (t) => server(t, { count: 1, forEach: {} })],
  ['error invalid-value', (t) => server(t, { count: -1 })],
  ['error undefined-reference', (t) => server(t, { name: t.fn.each.key })],
  ['error undefined-reference', (t) => server(t, { name: t.fn.expr('"a-${var.gone}"') })],
  ['error undefined-reference', (t) => server(t, { dependsOn: ['acme_sql_server.gone'] })],
  ['error missing-output', (t) => t.nest(terraform(() => {}, 'c')) && t.locals({ a: t.fn.expr('module.c.x') })],
  ['error unknown-key', (t) => t.metadata({ team: 'a' })],
  ['error missing-value', (t) => t.outputs.a({ description: 'x' })],
  ['error dependency-cycle', (t) => t.locals({ name: t.attr(server(t, { name: t.ref('name') }), 'id') })],
  ['warning deprecated', (t) => server(t, { isPublic: 'true' })],
  ['warning compile-warning', (t) => t.resourcs({ a: 1 })],
])('reports %s (%#)', async (finding, body) => {
  expect(await findingsOf(body)).toEqual([finding]);
});

it('finds nothing in what Terraform takes', async () => {
  const findings = await findingsOf((t) => {
    t.resource('other', 'unknown_thing', { anyKey: t.fn.expr('[for my_item in [] : my_item.id] /* var.x */') });
    const disk = { forEach: [1], content: { sizeGb: t.fn.expr('boot_disk.value') } };
    const a = server(t, {
      count: '2',
      cpuCount: t.fn.count.index,
      dynamic: { bootDisk: disk },
      backupPlan: { keepDays: '7' },
    });
    a.metadata.sfn.suppress = ['deprecated'];
    a.properties.isPublic = true;
  });
  expect(findings).toEqual(['warning unchecked']);
});

it('reads a schema that is over the limit for documents', async () => {
  const folder = project({
    'big.json': readFileSync(withSchema.resourceSchemas[0], 'utf8') + ' '.repeat(21 * 2 ** 20),
  });
  const { resource } = await printed((t) => t.dynamic('sql_server', 'a'), {
    resourceSchemas: [join(folder, 'big.json')],
  });
  expect(resource).toEqual({ acme_sql_server: { a_sql_server: {} } });
});

it('describes a type of the schema', async () => {
  const { details } = await catalog('acme_compute_server', { ...within({}), ...withSchema });
  expect(details.properties).toContainEqual({ name: 'tags', kind: 'map(string)', required: false });
  expect(details.snippet).toContain("name: '…'");
});

const tree = (name) =>
  terraform((t) => {
    t.nest(terraform((t) => t.outputs.id({ value: t.ref(t.resource('disk', 'a_disk', { name })) }), 'store'));
    t.locals.id = t.stackOutput('store', 'id');
    t.dependsOn(t.resource('web', 'a_server', { disk: t.ref('id') }), t.resource('net', 'a_net'));
  });

it('traces, draws and compares a tree of modules', async () => {
  const [traced] = await trace(tree('${a}'), { ...within({}), path: 'store/resources.disk.properties.name' });
  expect(traced.writes).toMatchObject([{ value: '$${a}', name: 'store' }]);
  const { edges } = await graph(tree('a'), within({}));
  expect(edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`).sort()).toEqual([
    'resources.net order resources.web',
    'store/outputs.id wiring resources.web',
    'store/resources.disk reference store/outputs.id',
  ]);
  const stacks = await openStacks({ directory: within({}).baseDirectory });
  expect(await stacks.diffTemplates(tree('b'), tree('a'))).toMatchObject([
    { stack: 'module.store', id: 'a_disk.disk', path: ['name'], before: 'a', after: 'b' },
  ]);
});

it("shows no secret's default or allowed values in a diff", async () => {
  const withKey = (key) => terraform((t) => t.parameters.key({ noEcho: true, default: key, allowedValues: [key] }));
  const stacks = await openStacks({ directory: within({}).baseDirectory });
  const differences = await stacks.diffTemplates(withKey('tulip-2'), withKey('tulip-1'));
  expect(differences).toHaveLength(2);
  expect(JSON.stringify(differences)).not.toContain('tulip');
});

it('starts a project that validates', async () => {
  const baseDirectory = project();
  await init(baseDirectory, { provider: 'terraform' });
  expect(await validate('main', { baseDirectory })).toMatchObject([{ rule: 'unchecked' }]);
  expect(readFileSync(join(baseDirectory, '.sfn'), 'utf8')).toContain('location: terraform');
});

it("answers a stack command in the local location with Terraform's commands", async () => {
  const folder = project({ 'sparkleformation/jobs.ts': templateFile('', "{ provider: 'terraform' }") });
  const { status, stdout, stderr } = await sfn(folder, ['create', 'app', '--file', 'jobs', '--location', 'local']);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/sfn print jobs --output-dir build\/jobs\n.*terraform -chdir=build\/jobs init/);
  await expect(
    (await openStacks({ directory: folder })).list({ provider: 'terraform', location: 'local' }),
  ).rejects.toThrow('terraform -chdir');
});
