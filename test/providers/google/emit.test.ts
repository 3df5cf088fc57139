import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { dialect } from '../../../src/providers/google/dialect/index.js';
import { readParameter } from '../../../src/providers/google/model/parameters.js';
import { dynamicName, TYPES } from '../../../src/providers/google/model/type-table.js';
import { suffixTable } from '../../../src/providers/shared/type-names.js';
import { build, content, errorOf } from './support.js';

const schemaOf = async (parameters) => content(await build((t) => t.parameters(parameters)), 'main.jinja.schema');

describe('the request and its files', () => {
  const site = (t) => {
    t.description = 'A {{ site }}';
    t.parameters({ error_page: { default: '404' }, owner: {} });
    const bucket = t.dynamic('v1_bucket', 'site', { website: { not_found_page: t.ref('errorPage') } });
    t.outputs.link = { value: t.ref(bucket), description: 'Where it is' };
  };

  it('passes parameters in and outputs to the top', async () => {
    const { document, files } = await build(site);
    expect(Object.keys(files)).toEqual(['config.yaml', 'main.jinja', 'main.jinja.schema']);
    expect(parse(files['config.yaml'])).toEqual(document.config.content);
    expect(document.config.content).toEqual({
      imports: [{ path: 'main.jinja' }],
      resources: [{ name: 'main', type: 'main.jinja', properties: { errorPage: '404' } }],
      outputs: [{ name: 'link', value: '$(ref.main.link)' }],
    });
    expect(parse(files['main.jinja.schema'])).toEqual({
      info: { title: 'main', description: 'A {{ site }}' },
      required: ['owner'],
      properties: { errorPage: { type: 'string', default: '404' }, owner: { type: 'string' } },
      outputs: { link: { description: 'Where it is' } },
    });
  });

  it('has a logical form with every section by name', async () => {
    const { resources, outputs } = (await build(site)).logical;
    const properties = { website: { notFoundPage: '{{ properties["errorPage"] }}' } };
    expect(resources).toEqual({ siteV1Bucket: { type: 'storage.v1.bucket', properties } });
    expect(outputs).toEqual({ link: { value: '$(ref.siteV1Bucket.selfLink)', description: 'Where it is' } });
  });

  it('reports every mistake at once, with its line', async () => {
    const message = await errorOf((t) => {
      t.parameters({ stage: {}, vpc: { type: 'AWS::EC2::VPC::Id' }, zone: { default: t.fn.env('project') } });
      const dotted = t.resource('a', 'storage.v1.bucket', { x: t.ref('stgae') });
      dotted.name = 'www.example.com';
      t.resource('b', 'storage.v1.bucket', { x: t.ref(dotted) }).name = t.attr(dotted, 'name');
      t.outputs.bare = 'text';
    });
    for (const part of [
      "did you mean 'stage'",
      'Deployment Manager lacks',
      'never rendered',
      'cannot be referred to',
      'names are fixed',
      'bare has no value',
      'emit.test.ts:',
    ]) {
      expect(message).toContain(part);
    }
  });

  it('names a helper that Google lacks, and a variable', async () => {
    expect(await errorOf((t) => t.fn.getAZs())).toContain('google has no helper t.fn.getAZs');
    expect(await errorOf((t) => t.fn.env('projcet'))).toContain("did you mean 'project'");
  });

  it("leaves out the metadata that is the command's own", async () => {
    const sfn = { suppress: ['some-rule'] };
    const result = await build((t) => [t.metadata({ sfn }), t.resource('a', 'x.v1.y').metadata({ sfn })]);
    expect(content(result)).toEqual({ resources: [{ name: 'a', type: 'x.v1.y' }] });
  });

  it('warns of the limits', async () => {
    const { warnings } = await build((t) => {
      for (let index = 0; index <= 10_000; index++) t.resources[`r${index}`] = { type: `a.v1.${'b'.repeat(90)}` };
    });
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining('10001 resources'),
      expect.stringContaining('1 MB'),
    ]);
  });
});

describe('casing', () => {
  it("spells structure Google's way, and leaves data alone", async () => {
    const { logical, warnings } = await build((t) => {
      t.resources.web_rule.properties = { ip_address: 'a', labels: { cost_centre: 'b' }, 'odd-key': { a_b: 1 } };
      t.resources.web_rule.type = 'compute.v1.forwardingRule';
      t.dynamic('sqladmin_v1beta4_instance', 'db', {
        settings: { user_labels: { a_b: 'c' } },
        ip_address: 'd',
      }).propertes = {};
      t.outputs.ip.value = [
        t.attr('webRule', 'network_interfaces.0.access_configs[0].nat_ip'),
        t.attr('web_rule', 'labels.cost_centre'),
      ];
    });
    expect(logical.resources.webRule.properties).toEqual({
      IPAddress: 'a',
      labels: { cost_centre: 'b' },
      'odd-key': { aB: 1 },
    });
    expect(logical.resources.dbSqladminV1beta4Instance.properties).toEqual({
      settings: { userLabels: { a_b: 'c' } },
      ipAddress: 'd',
    });
    expect(logical.outputs.ip.value).toEqual([
      '$(ref.webRule.networkInterfaces[0].accessConfigs[0].natIP)',
      '$(ref.webRule.labels.cost_centre)',
    ]);
    expect(warnings).toMatchObject([{ hint: "did you mean 'properties'?" }]);
  });

  it('keeps the config of a resource raw when asked', async () => {
    const { logical } = await build((t) => t.dynamic('bucket', 'a', t.raw({ a_b: 1, sparkleUnique: false })));
    expect(logical.resources.aBucket).toEqual({ type: 'storage.v1.bucket', properties: { a_b: 1 } });
  });

  it('puts tags where each type keeps its labels', async () => {
    const { logical } = await build((t) => {
      for (const [name, type] of Object.entries({
        a: 'storage.v1.bucket',
        b: 'gcp-types/sqladmin-v1beta4:instances',
      })) {
        t.tags(t.resource(name, type), { cost_centre: 7 });
      }
    });
    expect(logical.resources.a.properties).toEqual({ labels: { cost_centre: '7' } });
    expect(logical.resources.b.properties).toEqual({ settings: { userLabels: { cost_centre: '7' } } });
    expect(await errorOf((t) => t.tags(t.resource('a', 'compute.v1.network'), { a: 'b' }))).toContain('takes no tags');
  });
});

describe('parameters', () => {
  it('turns neutral declarations into JSON Schema, and reads them back', async () => {
    const declared = {
      size: { type: 'NUMBER', default: '3', minValue: 1, max_value: 9, stackUnique: true },
      on: { type: 'Boolean', default: 'false' },
      zones: { type: 'CommaDelimitedList', default: 'a, b', allowedValues: ['a', 'b'] },
      ports: { type: 'List<Number>', default: '80,443' },
      key: { noEcho: true, allowedPattern: 'a|b', minLength: 1, default: 12 },
    };
    const { properties } = await schemaOf(declared);
    expect(properties).toEqual({
      size: { type: 'number', default: 3, minimum: 1, maximum: 9 },
      on: { type: 'boolean', default: false },
      zones: { type: 'array', default: ['a', 'b'], items: { type: 'string', enum: ['a', 'b'] } },
      ports: { type: 'array', default: [80, 443], items: { type: 'number' } },
      key: { type: 'string', default: '12', pattern: '^(?:a|b)$', minLength: 1, 'x-noEcho': true },
    });
    for (const name of Object.keys(declared))
      expect(readParameter(properties[name])).toEqual(readParameter(declared[name]));
    expect(readParameter(properties.key)).toMatchObject({ secret: true, allowedPattern: 'a|b' });
  });

  it("takes JSON Schema's own keys, whose pattern may match anywhere", async () => {
    const own = { type: 'object', required: ['a_b'], properties: { a_b: { type: 'integer' } } };
    expect((await schemaOf({ settings: own })).properties.settings).toEqual(own);
    expect('xay').toMatch(new RegExp(`^(?:${readParameter({ pattern: 'a' }).allowedPattern})$`));
  });
});

describe('built-in dynamics', () => {
  it('finds every type by its full name, and by any suffix that is its own', () => {
    const typeNamed = (name: string) => dialect.builtIn(name)?.type;
    for (const type of TYPES) expect([typeNamed(type), typeNamed(dynamicName(type))]).toEqual([type, type]);
    expect(['bucket', 'v1_network', 'managedZone'].map(typeNamed)).toEqual([
      'storage.v1.bucket',
      'compute.v1.network',
      'dns.v1.managedZone',
    ]);
    expect(() => typeNamed('v1_instance')).toThrow(/compute_v1_instance.*spanner_v1_instance.*resourceNameSuffix/s);
  });

  it('keeps the first batch as it was released', () => {
    expect(createHash('sha256').update(TYPES.slice(0, 99).join()).digest('hex').slice(0, 16)).toBe('c3ccf825f823d2b2');
  });

  it('lets no later batch take a name', () => {
    const batch = (...types: string[]) => types.map((type) => [type, type.split('.')] as const);
    const table = suffixTable([batch('a.disk', 'a.key', 'b.key'), batch('c.disk', 'c.key')]);
    expect([table.get('disk'), table.get('cdisk'), table.get('key')]).toEqual([
      ['a.disk'],
      ['c.disk'],
      ['a.key', 'b.key', 'c.key'],
    ]);
  });
});
