import { compile } from 'sparkleformation';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { build, documentOf, errorOf } from '../../helpers/compile.js';
import { on, within } from '../../tools/support.js';
import { heat } from './support.js';

const emitted = (body) => documentOf(heat((t) => void body(t)));
const outputOf = async (make) => {
  const document = await emitted((t) => {
    t.parameters({ name: {}, size: { type: 'Number' } });
    t.conditions.isBig = true;
    t.resource('web', 'OS::Nova::Server');
    t.outputs.o.value = make(t);
  });
  return document.outputs.o.value;
};

it('keeps names and data as typed, and matches the keys that a schema knows', async () => {
  const { resources } = await emitted((t) => {
    t.resources.myPort.properties.fixedIps = [t.fn.if(true, { ipAddress: 'a' }, { IP_ADDRESS: 'b' })];
    t.resources.myPort({
      type: 'OS::Neutron::Port',
      deletionPolicy: 'Retain',
      properties: { valueSpecs: { myKey: 1 } },
    });
    t.dependsOn(
      t.dynamic('resource_group', 'web-pool', {
        resourceDef: { type: 'OS::Nova::Server', properties: { keyName: 'k' } },
      }),
      'myPort',
    );
  });
  expect(resources).toEqual({
    myPort: {
      type: 'OS::Neutron::Port',
      deletion_policy: 'Retain',
      properties: { fixed_ips: [{ if: [true, { ip_address: 'a' }, { ip_address: 'b' }] }], value_specs: { myKey: 1 } },
    },
    'web-pool_resource_group': {
      type: 'OS::Heat::ResourceGroup',
      properties: { resource_def: { type: 'OS::Nova::Server', properties: { key_name: 'k' } } },
      depends_on: ['myPort'],
    },
  });
});

it("writes neutral parameters in HOT's form, beside Heat's own keys", async () => {
  const constraints = [{ customConstraint: 'nova.flavor' }];
  const { parameters } = await emitted((t) =>
    t.parameters({
      size: { type: 'Number', default: '2', minValue: 1, constraintDescription: 'some', stackUnique: true },
      zones: { type: 'CommaDelimitedList', default: 'a, b' },
      flavor: { noEcho: true, allowedPattern: 'm.*', constraints, label: 'Flavor' },
    }),
  );
  expect(parameters).toEqual({
    size: { type: 'number', default: 2, constraints: [{ range: { min: 1 }, description: 'some' }] },
    zones: { type: 'comma_delimited_list', default: ['a', 'b'] },
    flavor: {
      type: 'string',
      hidden: true,
      label: 'Flavor',
      constraints: [{ allowed_pattern: 'm.*' }, { custom_constraint: 'nova.flavor' }],
    },
  });
});

it.each([
  [(t) => t.attr('web', 'Networks.myNet[0]'), { get_attr: ['web', 'networks', 'myNet', 0] }],
  [(t) => t.fn.getAttr(t.resources.web, 'accessIpv4'), { get_attr: ['web', 'accessIPv4'] }],
  [(t) => t.str`a-${t.ref('name')}`, { list_join: ['', ['a-', { get_param: 'name' }]] }],
  [
    (t) => t.str`<0>${t.ref('size')}g`,
    { str_replace: { template: '<0><1>g', params: { '<0>': '<0>', '<1>': { get_param: 'size' } } } },
  ],
  [(t) => t.join('a', 1), 'a1'],
  [(t) => t.fn.stackName, { get_param: 'OS::stack_name' }],
  [(t) => t.fn.if(t.fn.not('isBig'), 1), { if: [{ not: 'isBig' }, 1] }],
  [(t) => t.fn.repeat({ x: ['a'] }, 'x'), { repeat: { for_each: { x: ['a'] }, template: 'x' } }],
  [(t) => t.fn.listConcat(['a']), { list_concat: [['a']] }],
  [(t) => ({ str_split: [',', t.ref('name')] }), { str_split: [',', { get_param: 'name' }] }],
])('emits an expression (%#)', async (make, expected) => {
  expect(await outputOf(make)).toEqual(expected);
});

it('tags each type in its own way', async () => {
  const { resources } = await emitted((t) => {
    for (const type of ['nova_server', 'neutron_net']) {
      t.tags(t.dynamic(type, 'a'), { team: 'old', tier: 1 });
      t.tags(`a_${type}`, { team: 'shop' });
    }
  });
  expect(resources.a_nova_server.properties).toEqual({ metadata: { team: 'shop', tier: '1' } });
  expect(resources.a_neutron_net.properties).toEqual({ tags: ['team=shop', 'tier=1'] });
});

it('nests at any depth, with one file for each stack and secrecy all the way', async () => {
  const level = (depth) =>
    heat((t) => {
      if (depth === 0 || depth === 8) t.parameters.key.noEcho = depth === 8;
      if (depth < 8) t.nest(level(depth + 1), 'x');
    }, 'n');
  const templates = Object.entries((await build(level(0))).files).map(([name, text]) => ({ name, ...parse(text) }));
  expect(templates.map(({ parameters }) => parameters.key.hidden)).toEqual(Array(9).fill(true));
  expect(templates.slice(0, -1).map(({ resources }) => resources.n_x)).toEqual(
    templates.slice(1).map(({ name }) => ({ type: name, properties: { key: { get_param: 'key' } } })),
  );
});

it('carries the files that get_file names, under names that stay inside the output folder', async () => {
  const body = "t.outputs.o.value = [t.fn.getFile('boot.sh'), { get_file: '../boot.sh' }];";
  const { document, files } = await compile(
    'main',
    within({ 'main.ts': on('heat', body), 'boot.sh': 'near', '/boot.sh': 'far' }),
  );
  expect(document.outputs.o.value.map(({ get_file: name }) => files[name])).toEqual(['near', 'far']);
  expect(Object.keys(files).join()).not.toContain('..');
});

it.each([
  [(t) => t.outputs.o({ value: t.ref('gone') }), "no parameter or resource named 'gone'"],
  [(t) => t.outputs.o({ value: t.fn.if('gone', 1, 2) }), "no condition named 'gone'"],
  [(t) => t.outputs.o({ value: t.stackOutput(t.nest(heat(() => {}, 'child')), 'gone') }), "no output named 'gone'"],
  [(t) => t.outputs.o({ value: t.fn.getFile('gone.sh') }), "get_file cannot use 'gone.sh'"],
  [(t) => t.parameters.p({ type: 'jsn' }), "did you mean 'json'"],
  [(t) => t.fn.digest('sha256'), 't.fn.digest takes 2 arguments, not 1'],
  [(t) => t.dynamic('cluster', 'a'), 'is ambiguous'],
])('refuses a mistake (%#)', async (body, message) => {
  expect(await errorOf(heat((t) => void body(t)))).toContain(message);
});

it('compares a parameter with a value of its own type', async () => {
  const { document } = await build(
    heat((t) => {
      t.parameters = { flag: { type: 'Boolean' }, size: { default: 3 } };
      t.conditions = { on: t.fn.equals(t.ref('flag'), 'true'), small: t.fn.equals(3, t.ref('size')) };
    }),
  );
  expect(document.conditions).toEqual({
    on: { equals: [{ get_param: 'flag' }, true] },
    small: { equals: ['3', { get_param: 'size' }] },
  });
});

it('warns of a list item that Heat would split on its way to a child', async () => {
  const child = heat((t) => t.parameters({ list: { type: 'List' }, rich: { type: 'json' } }), 'child');
  const { warnings } = await build(heat((t) => t.nest(child, { parameters: { list: ['a,b'], rich: ['a,b'] } })));
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('an item of list holds a comma')]);
});
