import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { toSarif, validate, validateAll } from '../../src/tools/api.js';
import { checkout, project, source, templateFile } from '../helpers/project.js';
import { MISTAKES } from './mistakes.js';
import { brief, on, within } from './support.js';

describe('planted mistakes', () => {
  test.for(MISTAKES)('$provider: $what', async ({ files, rule, severity }) => {
    const texts = Object.entries(files).map(([name, text]) => [`sparkleformation/${name}`, text]);
    const baseDirectory = project(
      Object.fromEntries(texts.map(([name, text]) => [name, text.replace(' // here', '')])),
    );
    const [name, text] = texts.find(([, text]) => text.includes('// here')) ?? [];
    const line = text.split('\n').findIndex((each) => each.includes('// here')) + 1;

    const findings = await validate('main', { baseDirectory });
    expect(
      findings.map((each) => `${each.severity} ${each.rule} ${each.file}:${each.line} ${each.message}`).join('\n'),
    ).toContain(`${severity} ${rule} ${join(baseDirectory, name)}:${line} `);
    // The compiler's warning of the same mistake is not told again.
    expect(findings.filter((each) => each.rule === 'compile-warning')).toEqual([]);
  });
});

const queue = "const queue = t.dynamic('sqs_queue', 'jobs');";
const soon = `${queue}\nqueue.properties.delaySeconds = 'soon';`;

describe('correct templates', () => {
  test('the example project has no finding', async () => {
    const sparklePack = ['aws', 'portable', 'guardrails'].map((name) => `./packs/sparkle-pack-${name}`);
    expect(await validateAll({ baseDirectory: checkout, sparklePack })).toEqual([]);
  });

  test.for(['aws', 'azure', 'google'])('wiring through three levels on %s has none', async (provider) => {
    const resource = {
      aws: "t.dynamic('sns_topic', name, { displayName: value })",
      azure: "t.dynamic('managed_identity_user_assigned_identities', name, { tags: { value } })",
      google: "t.resource(name, 'storage.v1.bucket', { location: value })",
    }[provider];
    const make = (name: string, value: string) => `const name = '${name}', value = ${value}; const made = ${resource};`;
    const options = within({
      'main.ts': on(provider, "t.nest('middle'); t.nest('consumer');"),
      'middle.ts': on(provider, "t.nest('producer');"),
      'producer.ts': on(provider, `${make('first', "'a'")} t.outputs.link.value = t.ref(made);`),
      'consumer.ts': on(provider, `t.parameters.link = {}; ${make('second', "t.ref('link')")}`),
    });
    expect(await validate('main', options)).toEqual([]);
  });

  test("ARM's ways to name a dependency are all followed", async () => {
    const body = `t.parameters.prefix = {};
      t.variables.net = t.join(t.ref('prefix'), '-net');
      t.dynamic('network_virtual_networks', 'main', { name: t.fn.variables('net'), addressSpace: {} });
      t.dynamic('managed_identity_user_assigned_identities', 'many', { copy: { name: 'ids', count: 2 } });
      t.dynamic('managed_identity_user_assigned_identities', 'app', { dependsOn: [
        'ids',
        t.fn.variables('net'),
        t.join('Microsoft.Network/virtualNetworks/', t.fn.variables('net')),
        t.fn.resourceId('Microsoft.Network/virtualNetworks', t.fn.format('{0}-net', t.ref('prefix'))),
      ] });`;
    expect(await validate('main', within({ 'main.ts': on('azure', body) }))).toEqual([]);
  });

  test("Jinja's own names, and those that statements define, are known", async () => {
    const body = `t.parameters.zones = { type: 'CommaDelimitedList' };
      t.resources.set = t.fn.statement('set size, unit = 10, "a|b c"');
      t.resources.each = t.fn.statement('for index, zone in properties["zones"] | map("lower") | batch(2) if zone is not none');
      t.resource('disk', 'compute.v1.disk', {
        zone: t.fn.expr('zone.strip() | replace(old="_", new="-") if loop.first else other | default(unit)'),
        sizeGb: t.fn.expr('range(size) | length * 1e3'),
      }).name = t.join('data-', t.fn.expr('index'));
      t.resources.end = t.fn.statement('endfor');`;
    expect(await validate('main', within({ 'main.ts': on('google', body) }))).toEqual([]);
  });

  test("ARM's loops of properties, escaped braces and guarded members are taken as they are meant", async () => {
    const body = `t.variables.sizes = { small: 1 };
      t.dynamic('network_interfaces', 'a', { properties: {
        copy: [{ name: 'ipConfigurations', count: 2, input: { name: t.fn.format('{{1}}{0}', t.fn.copyIndex('ipConfigurations')) } }],
      } });
      t.outputs.a.value = t.fn.expr("if(contains(variables('sizes'), 'big'), variables('sizes').big, 0)");`;
    expect(brief(await validate('main', within({ 'main.ts': on('azure', body) })))).toEqual([]);
  });

  test('what a macro rewrites is only warned of', async () => {
    const options = within({ 'main.ts': templateFile(`t.transform = 'Macro';\n${soon}`) });
    expect(brief(await validate('main', options))).toEqual(['warning F3012 main.ts:5']);
  });
});

describe('findings', () => {
  test('name the dynamic, its pack, and the call that led there', async () => {
    const options = within({
      '/base/sparkleformation/dynamics/worker.ts': source(
        "export default dynamic('worker', (t, name, config) => t.dynamic('sqs_queue', name, { delaySeconds: config.delay }));",
      ),
      'main.ts': templateFile("t.nest('child');"),
      'child.ts': templateFile("t.dynamic('worker', 'jobs', { delay: 'soon' });"),
    });
    expect(await validate('main', { ...options, sparklePack: './base' })).toMatchObject([
      {
        path: 'Child/Resources.JobsSqsQueue.Properties.DelaySeconds',
        file: expect.stringMatching(/worker\.ts$/),
        line: 2,
        kind: 'dynamic',
        name: 'worker',
        pack: 'base',
        related: [{ file: expect.stringMatching(/child\.ts$/), line: 3 }],
      },
    ]);
  });

  test('are told once for a template that is nested twice', async () => {
    const options = within({
      'main.ts': templateFile("t.nest('child', 'a'); t.nest('child', 'b');"),
      'child.ts': templateFile(soon),
    });
    expect(brief(await validate('main', options))).toEqual(['error F3012 child.ts:4']);
  });

  test.for([
    ['a misspelt required key', "t.dynamic('s3_bucket', 'a', { tags: [{ key: 'a', valu: 'b' }] });"],
    [
      'a cycle',
      "t.dynamic('sns_topic', 'a', { topicName: t.ref('bSnsTopic') }); t.dependsOn(t.dynamic('sns_topic', 'b'), 'aSnsTopic');",
    ],
    ['what two rules say alike', "t.dynamic('sqs_queue', 'a', { fifoQueue: true, queueName: 'a' });"],
  ])('are one for %s', async ([, body]) => {
    expect(await validate('main', within({ 'main.ts': templateFile(body) }))).toHaveLength(1);
  });

  test('come from a missing template or pack too', async () => {
    expect(brief(await validate('gone', within({})))).toEqual(['error compile null:null']);
    expect(await validate('main', { ...within({}), sparklePack: './gone' })).toMatchObject([
      { message: expect.stringContaining('cannot find the pack') },
    ]);
  });

  test('are errors under strict', async () => {
    const options = within({ 'main.ts': templateFile(`t.parameters.unused = {};\n${queue}`) });
    expect(brief(await validate('main', options))).toEqual(['warning W2001 main.ts:3']);
    expect(brief(await validate('main', { ...options, strict: true }))).toEqual(['error W2001 main.ts:3']);
  });

  test.for([
    ["t.parameters.key = { noEcho: true, allowedPattern: '[0-9]+', default: 'hunter2' };", 'aws'],
    ["t.parameters.key = {\n  noEcho: true,\n  allowedValues: ['a'],\n  default: 'hun\\x74er2',\n};", 'aws'],
    ["t.parameters.key = { noEcho: true, default: 'hunter2', description: t.ref('gone') };", 'aws'],
    ["t.nest('child', { parameters: { key: 'hunter2' } });", 'aws'],
    ["t.parameters.key = { noEcho: true, default: 'hunter2' };", 'azure'],
  ] as const)('hold no secret: %s', async ([body, provider]) => {
    const child = templateFile(`t.parameters.key = { noEcho: true, minLength: 20 };\n${queue}`);
    const findings = await validate('main', within({ 'main.ts': on(provider, body), 'child.ts': child }));
    expect(findings.length).toBeGreaterThan(0);
    expect(JSON.stringify(findings)).not.toMatch(/er2/);
  });

  test('become SARIF, with files named from the root', async () => {
    const options = within({ 'my jobs/main.ts': templateFile(soon) });
    expect(toSarif(await validate('main', options), options.baseDirectory)).toMatchObject({
      version: '2.1.0',
      runs: [
        {
          tool: { driver: { rules: [{ id: 'F3012' }] } },
          results: [
            {
              ruleId: 'F3012',
              level: 'error',
              locations: [
                {
                  physicalLocation: {
                    artifactLocation: { uri: 'sparkleformation/my%20jobs/main.ts' },
                    region: { startLine: 4 },
                  },
                },
              ],
            },
          ],
        },
      ],
    });
  });
});

describe('suppression', () => {
  const other = "t.dynamic('sqs_queue', 'other', { delaySeconds: 'later' });";

  test('in the options covers everything but a failed compile', async () => {
    const options = within({ 'main.ts': templateFile(soon), 'broken.ts': templateFile("t.dynamic('gone', 'a');") });
    expect(brief(await validateAll({ ...options, suppress: ['f3012', 'compile'] }))).toEqual([
      'error compile broken.ts:3',
    ]);
  });

  test('on a resource covers it alone', async () => {
    const options = within({ 'main.ts': templateFile(`${soon}\nqueue.metadata.sfn.suppress = ['F3012'];\n${other}`) });
    expect(brief(await validate('main', options))).toEqual(['error F3012 main.ts:6']);
  });

  test('on a stack covers all that it holds', async () => {
    const main = templateFile(`t.nest('child').metadata.sfn.suppress = 'F3012';\n${other}`);
    expect(brief(await validate('main', within({ 'main.ts': main, 'child.ts': templateFile(soon) })))).toEqual([
      'error F3012 main.ts:4',
    ]);
  });
});

describe('every template', () => {
  test('is checked, for its own provider, whatever another one does', async () => {
    const options = within({
      'a.ts': templateFile(soon),
      'a.google.ts': on('google', "t.resource('a', 'bucket');"),
      'b.ts': "throw new Error('no');",
      'helper.ts': 'export const size = 1;',
    });
    expect(brief(await validateAll(options))).toEqual([
      'error invalid-type a.google.ts:3',
      'error F3012 a.ts:4',
      'error compile b.ts:1',
    ]);
  });

  test('that is whole only within another is checked there', async () => {
    const needy = "{ compileParameters: { delay: { type: 'number' } } }";
    const options = within({
      'base.ts': templateFile("t.outputs.url.value = t.ref('jobsSqsQueue');"),
      'main.ts': templateFile(`${queue} t.nest('child', { compileParameters: { delay: 1 } });`, "{ inherit: 'base' }"),
      'child.ts': templateFile(queue, needy),
      'alone.ts': templateFile(queue, needy),
    });
    expect(brief(await validateAll(options))).toEqual(['error compile alone.ts:2']);
    expect(await validateAll({ ...options, compileParameters: { delay: 2 } })).toEqual([]);
  });

  test('of an empty project is an error', async () => {
    expect(await validateAll(within({}))).toMatchObject([
      { severity: 'error', message: expect.stringContaining('no templates') },
    ]);
  });
});

describe('third-party types', () => {
  const main = templateFile("t.resource('a', 'Acme::Pager::Rota', {\n  size: 'large',\n});");

  test('are warned of without a schema', async () => {
    expect(brief(await validate('main', within({ 'main.ts': main })))).toEqual(['warning unknown-type main.ts:3']);
  });

  test('are checked against the schema that a pack ships', async () => {
    const schema = {
      typeName: 'Acme::Pager::Rota',
      properties: { Name: { type: 'string' }, Size: { type: 'integer' } },
      required: ['Name'],
    };
    const options = within({ 'main.ts': main, '/acme/sparkleformation/schemas/rota.json': JSON.stringify(schema) });
    expect(brief(await validate('main', { ...options, sparklePack: './acme' }))).toEqual([
      'error F3003 main.ts:3',
      'error F3012 main.ts:4',
    ]);
  });
});
