import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arm, rehearse, warningsOf } from './support.js';

const VNET = 'Microsoft.Network/virtualNetworks';
const network = (t, name, config = {}) => t.dynamic('virtual_networks', name, { resourceNameSuffix: null, ...config });
const output = async (make) => (await arm((t) => t.outputs.x({ value: make(t) }))).outputs.x;

describe('expressions', () => {
  it.each([
    [
      (t) => t.fn.concat([1, true, null], { "a'": 1.5 }),
      "concat(createArray(1, true(), null()), createObject('a''', json('1.5')))",
    ],
    [(t) => t.fn.deployment().a[0]['b-c'].length, "deployment().a[0]['b-c'].length"],
    [(t) => t.fn.index(t.fn.deployment(), t.fn.toLower('[A]')), "deployment()[toLower('[A]')]"],
    [(t) => t.join(t.fn.expr('newGuid( )'), 1, false), "concat(newGuid(), 1, 'false')"],
    [(t) => t.fn.call('contoso.name', 'a'), "contoso.name('a')"],
    [(t) => t.fn.listKeys(network(t, 'a')).key, `listKeys(resourceId('${VNET}', 'a'), '2024-05-01').key`],
    [
      (t) => t.attr(network(t, 'a'), 'address_space.list[0]'),
      `reference(resourceId('${VNET}', 'a')).addressSpace.list[0]`,
    ],
    [(t) => t.attr(network(t, 'a'), 'id'), `resourceId('${VNET}', 'a')`],
    [
      (t) => t.attr(network(t, 'a'), 'identity.principalId'),
      `reference(resourceId('${VNET}', 'a'), '2024-05-01', 'Full').identity.principalId`,
    ],
  ])('come out as ARM writes them (%#)', async (make, expected) => {
    expect((await output(make)).value).toBe(`[${expected}]`);
  });

  it('keep any text as text, by itself and inside a call', async () => {
    const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'[]\'"() a\n') }), { seed: 3, numRuns: 200 });
    const document = await arm((t) => {
      t.outputs.plain.value = texts;
      t.outputs.called.value = texts.map((text) => t.fn.concat(text));
    });
    expect((await rehearse(document)).outputs).toEqual({ plain: texts, called: texts });
  });

  it('report every name that leads nowhere', async () => {
    const failing = arm((t) => {
      t.parameters.stage = {};
      t.variables.size = 1;
      t.outputs.a.value = [t.ref('stgae'), t.fn.variables('sise')];
    });
    await expect(failing).rejects.toThrow(
      /no parameter or resource named 'stgae'[\s\S]*'stage'[\s\S]*no variable named 'sise'/,
    );
  });

  it('refuse what ARM cannot work out', async () => {
    await expect(arm((t) => t.variables({ a: t.attr(network(t, 'a'), 'x') }))).rejects.toThrow(
      'cannot read a resource',
    );
    await expect(arm((t) => network(t, 'a', { name: t.ref('a') }))).rejects.toThrow('depends on itself');
    await expect(output((t) => t.fn.toLower(t.fn.expr('f(')))).rejects.toThrow('at character');
  });
});

describe('keys', () => {
  it('take the casing rule, unless they are data', async () => {
    const document = await arm((t) => {
      t.description = 'Mine';
      t.variables.vm_sizes = { dev_box: 1 };
      const config = {
        tags: { cost_centre: 'a' },
        a_b: { C_d: 1, 'e-f_g': 2, settings: { my_key: 3 } },
        ['__proto__']: 4,
      };
      network(t, 'my_net', config);
    });
    expect(document).toMatchObject({ metadata: { description: 'Mine' }, variables: { vmSizes: { dev_box: 1 } } });
    expect(document.resources[0]).toMatchObject({ name: 'myNet', tags: { cost_centre: 'a' } });
    expect(JSON.stringify(document.resources[0].properties)).toBe(
      '{"aB":{"C_d":1,"e-f_g":2,"settings":{"my_key":3}},"__proto__":4}',
    );
  });

  it('stay as typed with casing off, while declarations are still completed', async () => {
    const body = (t) => [
      t.parameters.my_name({ default: 'a' }),
      t.resource('my_net', VNET, { a_b: t.ref('my_name') }),
      t.outputs.o({ value: 1 }),
    ];
    expect(await arm(body, { casing: false })).toMatchObject({
      parameters: { my_name: { type: 'string', defaultValue: 'a' } },
      resources: [{ name: 'my_net', properties: { a_b: "[parameters('my_name')]" } }],
      outputs: { o: { type: 'int' } },
    });
  });

  it('that belong under properties get a warning', async () => {
    expect(await warningsOf((t) => network(t, 'a')({ subnets: [] }))).toContain('write it under `properties`');
  });
});

describe('parameters', () => {
  it.each([
    [
      { type: 'String', default: 3 },
      { type: 'string', defaultValue: '3' },
    ],
    [
      { type: 'NUMBER', default: '3', allowedValues: ['3'], minValue: '1' },
      { type: 'int', defaultValue: 3, allowedValues: [3], minValue: 1 },
    ],
    [
      { type: 'Boolean', default: 'true' },
      { type: 'bool', defaultValue: true },
    ],
    [
      { type: 'CommaDelimitedList', default: 'a, b' },
      { type: 'array', defaultValue: ['a', 'b'] },
    ],
    [
      { type: 'List<Number>', default: '1,2' },
      { type: 'array', defaultValue: [1, 2] },
    ],
    [{ type: 'object', noEcho: true, stackUnique: true }, { type: 'secureObject' }],
    [{ allowedPattern: '[a-z]' }, { type: 'string', metadata: { allowedPattern: '[[a-z]' } }],
    [
      { type: 'String', defaultValue: 'a' },
      { type: 'String', defaultValue: 'a' },
    ],
    [
      { type: 'SecureString', metadata: { my_key: 1 } },
      { type: 'SecureString', metadata: { my_key: 1 } },
    ],
    [
      { $ref: '#/definitions/a', nullable: true },
      { $ref: '#/definitions/a', nullable: true },
    ],
  ])('declared as %j', async (declared, emitted) => {
    expect((await arm((t) => t.parameters.a(declared))).parameters.a).toEqual(emitted);
  });

  it('that are secret numbers travel as secure text', async () => {
    const document = await arm((t) => [
      t.parameters.pin({ type: 'Number', noEcho: true }),
      network(t, 'a', { pin: t.ref('pin') }),
    ]);
    expect(document.parameters.pin).toEqual({ type: 'securestring' });
    expect(document.resources[0].properties.pin).toBe("[int(parameters('pin'))]");
  });
});

describe('outputs', () => {
  it.each([
    ['int', (t) => t.fn.length('a')],
    ['bool', () => false],
    ['array', (t) => t.fn.if(true, t.fn.split('a', ','), [])],
    ['object', (t) => t.fn.resourceGroup().tags],
    ['int', (t) => t.variables({ a: { b: [1] } }) && t.fn.variables('a').b[0]],
    ['array', (t) => t.ref(t.parameters.a({ type: 'List<String>' }))],
    ['securestring', (t) => t.str`a${t.ref(t.parameters.a({ noEcho: true }))}`],
  ])('get the type %s', async (type, make) => {
    expect((await output(make)).type).toBe(type);
  });
});

describe('dependencies', () => {
  it('on a resource named by a parameter use that expression', async () => {
    const { resources } = await arm((t) => {
      t.parameters.net = {};
      const hub = network(t, 'hub', { name: t.ref('net') });
      t.dependsOn(network(t, 'a'), hub, 'hub');
      network(t, 'b', { peer: t.ref(hub), again: t.attr(hub, 'x'), own: t.ref('b') });
      network(t, 'c', { dependsOn: 'hub' });
      t.variables.hubId = t.ref(hub);
      t.variables.indirect = t.ref('hubId');
      network(t, 'd', { peer: t.fn.variables('indirect') });
    });
    expect(resources[0].name).toBe("[parameters('net')]");
    expect(resources.slice(1).map((each) => each.dependsOn)).toEqual(
      Array(4).fill([`[resourceId('${VNET}', parameters('net'))]`]),
    );
  });

  it('on a loop name the loop, and references follow the index', async () => {
    const document = await arm((t) => {
      const spokes = network(t, 'spoke', { copy: { count: 2 } });
      network(t, 'hub', { copy: [{ name: 'peers', count: 2, input: { id: t.ref(spokes) } }] });
      t.outputs.ids.copy = { count: 2, input: t.attr(spokes, 'name') };
    });
    expect(document.resources[1].dependsOn).toEqual(['spoke']);
    const { resources, outputs } = await rehearse(document);
    expect(resources[2]?.definition.properties).toEqual({
      peers: resources.slice(0, 2).map((each) => ({ id: each.physicalId })),
    });
    expect(outputs.ids).toEqual(['spoke0', 'spoke1']);
    await expect(output((t) => t.ref(network(t, 'a', { copy: { count: 2 } })))).rejects.toThrow('is a copy loop');
  });

  it('join a child to its parent', async () => {
    const document = await arm((t) => {
      t.parameters.net = { default: 'hub' };
      const hub = network(t, 'main', { name: t.ref('net') });
      hub.resources.inline = { type: 'subnets', apiVersion: '2024-05-01' };
      t.outputs.web.value = t.ref(t.dynamic('subnets', 'web', { parent: t.ref(hub), name: 'web' }));
      t.outputs.lock.value = t.ref(t.dynamic('locks', 'keep', { name: 'keep', scope: t.ref(hub) }));
    });
    expect(document.outputs.web.value).toBe(`[resourceId('${VNET}/subnets', parameters('net'), 'web')]`);
    const hubId = [`[resourceId('${VNET}', parameters('net'))]`];
    expect([document.resources[0].resources[0].dependsOn, document.resources[1].dependsOn]).toEqual([hubId, hubId]);
    const { resources, outputs } = await rehearse(document);
    expect(resources.map(({ id }) => id)).toEqual(['hub', 'hub/inline', 'hub/web', 'keep']);
    expect(Object.values(outputs)).toEqual(resources.slice(2).map(({ physicalId }) => physicalId));
  });

  it('use symbolic names under languageVersion 2.0', async () => {
    const { resources } = await arm((t) => {
      t.languageVersion = '2.0';
      network(t, 'spoke', { peer: t.attr(network(t, 'hub', { name: 'other', existing: true }), 'x') });
    });
    expect(resources.spoke).toMatchObject({ dependsOn: ['hub'], properties: { peer: "[reference('hub').x]" } });
  });
});

describe('helpers', () => {
  it('add tags and identities in the form that ARM needs', async () => {
    const { resources } = await arm((t) => {
      t.tags(network(t, 'a', { tags: t.fn.resourceGroup().tags }), { cost_centre: 'x' });
      t.tags(network(t, 'b', { identity: { userAssignedIdentities: [t.ref('a')] } }), { cost_centre: 'x' });
    });
    expect(resources[0].tags).toBe("[union(resourceGroup().tags, createObject('cost_centre', 'x'))]");
    expect(resources[1]).toMatchObject({
      tags: { cost_centre: 'x' },
      identity: { userAssignedIdentities: { [`[resourceId('${VNET}', 'a')]`]: {} } },
    });
    await expect(arm((t) => t.tags(t.dynamic('subnets', 'a'), { a: 'b' }))).rejects.toThrow('takes no tags');
  });

  it('read a condition that is a name', async () => {
    const { resources } = await arm((t) => [t.variables({ is_live: true }), network(t, 'a', { condition: 'is_live' })]);
    expect(resources[0].condition).toBe("[variables('isLive')]");
  });
});

describe('limits', () => {
  const many = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`o${index}`, { value: 1 }]));

  it('are warnings, only once passed', async () => {
    expect(await warningsOf((t) => t.outputs(many(64)))).toBe('');
    expect(await warningsOf((t) => t.outputs(many(65)))).toMatch(/65 outputs, past ARM's limit of 64.*t\.nest/);
    expect(await warningsOf((t) => network(t, 'a', { copy: { count: 801 } }))).toContain('801 resources');
    expect(await warningsOf((t) => network(t, 'a', { b: t.join('x'.repeat(4_200_000)) }))).toMatch(
      /4 MB[\s\S]*1 MB[\s\S]*24576/,
    );
  });
});

it('asks for the full resource where an attribute is not among its properties', async () => {
  const read = (type, attribute) => output((t) => t.attr(t.dynamic(type, 'a', { sku: { name: 'S' } }), attribute));
  for (const attribute of ['sku.name', 'tags.team', 'properties.primaryEndpoints']) {
    expect((await read('storage_accounts', attribute)).value).toContain(`'Full').${attribute}]`);
  }
  expect((await read('key_vault_vaults', 'sku.name')).value).not.toContain('Full');
});

it('makes a grandchild wait for its own parent', async () => {
  const { resources } = await arm((t) =>
    t.dynamic('storage_accounts', 'a', {
      name: t.fn.uniqueString('a'),
      resources: { default: { type: 'blobServices', resources: { logs: { type: 'containers' } } } },
    }),
  );
  const [service] = resources[0].resources;
  expect(service.dependsOn).toEqual(["[resourceId('Microsoft.Storage/storageAccounts', uniqueString('a'))]"]);
  expect(service.resources[0].dependsOn).toEqual([
    "[resourceId('Microsoft.Storage/storageAccounts/blobServices', uniqueString('a'), 'default')]",
  ]);
});

it('hides an output that holds a secret at any depth, or says that it cannot', async () => {
  const secret = (t) => t.ref(t.parameters.password({ noEcho: true }));
  expect((await output((t) => ({ login: [{ password: secret(t) }] }))).type).toBe('secureObject');
  expect(await warningsOf((t) => t.outputs.x({ value: [secret(t)] }))).toContain('a list that holds a secret');
  expect(await warningsOf((t) => t.outputs.x({ value: ['plain'] }))).toBe('');
});

it("spells the neutral type Object as ARM's schema does", async () => {
  expect((await arm((t) => t.parameters.a({ type: 'Object' }))).parameters.a).toEqual({ type: 'object' });
});

it('finds a parameter whatever its case, as ARM does', async () => {
  const { value } = await output((t) => {
    t.raw(t.parameters).VmCount = { type: 'int' };
    return t.ref('vm_count');
  });
  expect(value).toBe("[parameters('VmCount')]");
});
