import { compile, validate } from 'sparkleformation';
import { expect, it } from 'vitest';
import { loadProvider } from '../../../src/providers/index.js';
import { withoutWrittenSecrets } from '../../../src/stacks/plans/written-secrets.js';
import { project, templateFile } from '../../helpers/project.js';
import { within } from '../../tools/support.js';
import { compiled, printed, terraform, withSchema } from './support.js';

it('warns once of the providers that have no schema, and says how to save one', async () => {
  const file = terraform((t) => {
    t.resource('a', 'acme_sql_server');
    t.nest(terraform((child) => child.resource('b', 'google_pubsub_topic'), 'child'));
  });
  const warning = (names) => ({
    severity: 'warning',
    rule: 'unchecked',
    message: expect.stringContaining(`for ${names},`),
  });
  expect(await validate(file, within({}))).toMatchObject([
    { ...warning('acme, google'), hint: expect.stringContaining('providers schema -json') },
  ]);
  expect(await validate(file, { ...within({}), ...withSchema })).toMatchObject([warning('google')]);
});

it('spells the keys of a dynamic block at any depth, with no schema', async () => {
  const inner = { dynamic: { port: { forEach: [1], content: { forEach: 'mine' } } } };
  const { resource } = await printed((t) =>
    t.resource('a', 'a_wall', { rule: [inner], dynamic: { tag: { forEach: [2], content: inner } } }),
  );
  const spelled = { dynamic: { port: { for_each: [1], content: { forEach: 'mine' } } } };
  expect(resource.a_wall.a).toEqual({ rule: [spelled], dynamic: { tag: { for_each: [2], content: spelled } } });
});

it('leaves data as typed under a key that happens to be dynamic', async () => {
  const input = { dynamic: { page: { Labels: 1, Content: 2 } } };
  expect((await printed((t) => t.resource('a', 'terraform_data', { input }))).resource.terraform_data.a).toEqual({
    input,
  });
});

it.each([
  [{ bootDsk: { forEach: [], content: {} } }, 'unknown-property'],
  [{ bootDisk: { content: { sizeGb: 1 } } }, 'missing-property'],
  [{ bootDisk: { forEach: [], content: { sizeGb: 'big' } } }, 'invalid-value'],
])('checks the dynamic block %j', async (dynamic, rule) => {
  const file = terraform((t) => void t.resource('a', 'acme_compute_server', { name: 'a', dynamic }));
  expect(await validate(file, { ...within({}), ...withSchema })).toMatchObject([{ severity: 'error', rule }]);
});

it.each([
  [(t) => t.ref('names'), '${toset(local.names)}'],
  [(t) => t.fn.split(',', 'a'), '${toset(split(",", "a"))}'],
  [(t) => t.ref('sizes').zones, '${toset(local.sizes.zones)}'],
  [(t) => t.fn.expr('local.names'), '${toset(local.names)}'],
  [(t) => t.fn.expr('keys(local.sizes)'), '${toset(keys(local.sizes))}'],
  [(t) => t.fn.if(true, t.ref('names'), []), '${toset(true ? local.names : [])}'],
  [(t) => t.fn.range(2), '${toset(formatlist("%s", range(2)))}'],
  // What may be a map or a set is printed as it always was.
  [(t) => t.ref('sizes'), '${local.sizes}'],
  [(t) => t.ref('given'), '${local.given}'],
  [(t) => t.ref('loop'), '${local.loop}'],
  [(t) => t.fn.if(true, t.ref('sizes'), {}), '${true ? local.sizes : {}}'],
  [(t) => t.fn.try(t.ref('sizes'), []), '${try(local.sizes, [])}'],
  [(t) => t.fn.yamldecode('a: {}'), '${yamldecode("a: {}")}'],
  [(t) => t.fn.expr('[local.sizes][0]'), '${[local.sizes][0]}'],
  [(t) => t.fn.expr('{ a = 1 }'), '${{ a = 1 }}'],
])('gives for_each a set or a map (%#)', async (value, emitted) => {
  const { resource } = await printed((t) => {
    t.parameters.set = { type: 'set(string)' };
    t.locals({ names: ['a'], sizes: { zones: ['b'] }, given: t.ref('set'), loop: t.ref('loop') });
    t.resource('a', 'a_disk', { forEach: value(t) });
  });
  expect(resource.a_disk.a.for_each).toBe(emitted);
});

it.each([
  [(t) => t.conditions({ isProd: true }), /no conditions.*count/s],
  [(t) => t.mappings({ sizes: {} }), /no mappings.*t\.locals/s],
  [(t) => t.outputs.a({ value: 1, condition: 'isProd' }), /t\.fn\.if/],
  [(t) => JSON.stringify({ now: t.fn.timestamp() }), /or t\.fn\.jsonencode/],
  [(t) => t.locals({ a: t.asset(import.meta.filename).uri }), /has no \.uri/],
])('refuses what Terraform has not, and says what to write (%#)', async (body, message) => {
  const findings = await validate(
    terraform((t) => void body(t)),
    within({}),
  );
  expect(findings.map((finding) => `${finding.severity} ${finding.message} ${finding.hint}`)).toEqual([
    expect.stringMatching(message),
  ]);
  expect(findings[0].severity).toBe('error');
});

it('makes an asset the path of a file beside the root module', async () => {
  const body = "t.outputs.a.value = t.fn.jsondecode(t.fn.file(t.asset('../a.json'))).size;";
  const baseDirectory = project({
    'sparkleformation/main.ts': templateFile(body, "{ provider: 'terraform' }"),
    'a.json': '{}',
  });
  const { document, assets } = await compile('main', { baseDirectory });
  expect(document.output.a.value).toBe(`\${jsondecode(file("\${path.root}/${assets[0].name}")).size}`);
});

it('finds the secrets that a template spells out', async () => {
  const child = terraform((t) => t.parameters({ key: { noEcho: true }, wired: { noEcho: true } }), 'child');
  const result = await compiled((t) => {
    t.parameters.wired = { noEcho: true, default: '${tulip-1}' };
    t.nest(child, undefined, { parameters: { key: 'tulip-2${' } });
  });
  const { bundle, names } = await withoutWrittenSecrets(await loadProvider('terraform'), result);
  expect(names).toEqual(['wired', 'child__key']);
  expect(JSON.stringify([bundle.document, bundle.files])).not.toContain('tulip');
  expect(bundle.files['main.tf.json']).toContain('${var.wired}');
});
