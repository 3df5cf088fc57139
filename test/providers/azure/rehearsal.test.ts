import { describe, expect, it } from 'vitest';
import { SIGNATURES } from '../../../src/providers/azure/model/signatures.js';
import { createRehearsal } from '../../../src/providers/azure/rehearsal/index.js';
import { rehearse } from './support.js';

const GROUP = '/subscriptions/00000000-0000-0000-0000-000000000000/resourceGroups/local';
const thing = (name, more = {}) => ({ type: 'A.B/things', apiVersion: '1', name, ...more });
const value = async (source, more = {}, parameters = {}) =>
  (await rehearse({ ...more, outputs: { x: { value: `[${source}]` } } }, parameters)).outputs.x;
const x = "lambdaVariables('x')";

describe('functions', () => {
  it.each([
    ["concat('a', 1, true())", 'a1True'],
    ["format('{0}-{1:D3}-{2:N0} {{}}', 'a', 7, 8175133)", 'a-007-8,175,133 {}'],
    ["split('a,b;c', createArray(',', ';'))", ['a', 'b', 'c']],
    ["createArray(indexOf('abC', 'c'), contains('abC', 'c'), startsWith('Ab', 'a'))", [2, false, true]],
    ["replace('a.b', '.', '$&')", 'a$&b'],
    ["base64ToJson(base64('{''a'': ''b\"''}'))", { a: 'b"' }],
    ["dataUriToString(dataUri('Hello'))", 'Hello'],
    ["uri('http://contoso.org/first/path', 'run.sh')", 'http://contoso.org/first/run.sh'],
    ["uriComponent('a b/é')", 'a%20b%2F%C3%A9'],
    ["padLeft(12, 4, '0')", '0012'],
    ['union(json(\'{"a":{"b":1}}\'), json(\'{"A":{"c":2}}\'))', { a: { b: 1, c: 2 } }],
    ['intersection(range(1, 3), range(2, 3))', [2, 3]],
    ["items(createObject('b', 1, 'a', 2))[0].KEY", 'a'],
    ['createArray(div(-7, 2), mod(7, 3), max(createArray(1, 4)), take(range(0, 3), -1))', [-3, 1, 4, []]],
    ["if(equals(1, 1), 'a', div(1, 0))", 'a'],
    ["coalesce(tryGet(createObject(), 'a'), 'b')", 'b'],
    [`map(filter(range(1, 4), lambda('x', greater(${x}, 2))), lambda('x', mul(${x}, 2)))`, [6, 8]],
    [`reduce(range(1, 4), 0, lambda('x', 'y', add(${x}, lambdaVariables('y'))))`, 10],
    [`sort(createArray(2, 3, 1), lambda('x', 'y', less(${x}, lambdaVariables('y'))))`, [1, 2, 3]],
    [`groupBy(createArray('ab', 'ac', 'b'), lambda('x', first(${x})))`, { a: ['ab', 'ac'], b: ['b'] }],
    ["cidrSubnet('10.144.0.0/20', 24, 3)", '10.144.3.0/24'],
    ["cidrSubnet('fdad:3236:5555::/48', 52, 1)", 'fdad:3236:5555:1000::/52'],
    [
      "createArray(cidrHost('10.144.3.0/24', 0), parseCidr('10.144.0.0/20').lastUsable)",
      ['10.144.3.1', '10.144.15.254'],
    ],
    ["dateTimeAdd('2020-01-31 14:53:14Z', 'P1MT1H')", '2020-02-29 15:53:14Z'],
    ['dateTimeToEpoch(dateTimeFromEpoch(1683040573))', 1683040573],
    ["resourceId('A.B/c/d', 'e', 'f')", `${GROUP}/providers/A.B/c/e/d/f`],
    ["resourceId('s', 'g', 'A.B/c', 'e')", '/subscriptions/s/resourceGroups/g/providers/A.B/c/e'],
    ["length(uniqueString('a'))", 13],
  ])('%s', async (source, expected) => {
    expect(await value(source)).toEqual(expected);
  });

  it('are all known to the rehearsal', async () => {
    for (const { name, least } of SIGNATURES.filter((each) => each.name !== 'lambda')) {
      const result = await value(`${name}(${Array(least).fill("'a'").join(', ')})`).then(
        String,
        (error) => `${error.name} ${error.message}`,
      );
      expect(result).not.toMatch(/no such function|TypeError/);
    }
  });

  it.each([
    ['nope()', 'no such function'],
    ['toLower()', 'cannot take 0 arguments'],
    ["add('1', 2)", "expected a whole number, not '1'"],
    ['range(0, 2)[2]', 'outside a list of 2'],
    ['resourceGroup().regoin', "no property 'regoin'"],
    ['copyIndex()', 'outside the loop'],
    ["resourceId('A.B/c/d', 'e')", 'one name for each of its levels'],
    ["reference('other')", 'needs an API version'],
  ])('refuse %s', async (source, message) => {
    await expect(value(source)).rejects.toThrow(message);
  });

  it("include a template's own, and its variable loops", async () => {
    const twice = { parameters: [{ name: 'n' }], output: { value: "[mul(parameters('n'), 2)]" } };
    const more = {
      functions: [{ namespace: 'my', members: { twice } }],
      variables: { copy: [{ name: 'evens', count: 3, input: "[my.twice(my.twice(copyIndex('evens')))]" }] },
    };
    expect(await value("variables('EVENS')", more)).toEqual([0, 4, 8]);
  });

  it('go on with secrets and with values that only Azure knows', async () => {
    const more = { parameters: { key: { type: 'securestring', maxLength: 4 } }, resources: [thing('a')] };
    const key = `sfnsecret${'6162'.padEnd(32, '0')}`;
    expect(
      await value("createArray(equals(parameters('key'), 'ab'), equals('c', parameters('key')))", more, { key }),
    ).toEqual([true, false]);
    expect(await value("uri(deployment().properties.templateLink.uri, 'a.json')")).toMatch(/^rehearsed:/);
    expect(await value("add(int(split(reference('a').url, '/')[2]), 1)", more, { key })).toMatch(/^rehearsed:/);
  });
});

describe('a deployment', () => {
  it('follows conditions, loops and dependencies', async () => {
    const { resources } = await rehearse({
      resources: [
        thing('last', { dependsOn: ['loop', 'none', 'skipped'], properties: { size: "[reference('n2').size]" } }),
        thing("[concat('n', copyIndex(1))]", {
          copy: { name: 'loop', count: 2 },
          properties: { size: '[copyIndex()]' },
        }),
        thing('never', { copy: { name: 'none', count: 0 } }),
        thing('skipped', { condition: '[false()]', properties: { size: '[div(1, 0)]' } }),
        { type: 'A.B/others', name: 'n1' },
      ],
    });
    expect(resources.map(({ id }) => id)).toEqual(['n1', 'n2', 'last', 'A.B/others/n1']);
    expect(resources.find(({ id }) => id === 'last')?.definition.properties).toEqual({ size: 1 });
  });

  it("gives a child with outer scope its parent's names", async () => {
    const template = { variables: { name: 'inner' }, resources: [thing("[variables('name')]")] };
    const nested = (name, scope) => ({
      type: 'Microsoft.Resources/deployments',
      name,
      properties: { template, expressionEvaluationOptions: { scope } },
    });
    const { resources } = await rehearse({
      variables: { name: 'outer' },
      resources: [nested('a', 'outer'), nested('b', 'inner')],
    });
    expect(resources.map(({ child }) => child?.resources[0]?.id)).toEqual(['outer', 'inner']);
  });

  it.each([
    [{ resources: [thing('a', { dependsOn: ['b'] }), thing('b', { dependsOn: ['a'] })] }, 'a → b → a'],
    [{ resources: [thing('a', { dependsOn: ['b'] })] }, 'does not define'],
    [{ resources: [thing('a'), thing('A')] }, 'defined twice'],
    [{ resources: [thing('a/b')] }, 'one part for each level'],
    [{ variables: { a: "[variables('a')]" } }, 'depends on itself'],
    [{ parameters: { a: { type: 'int' } } }, 'needs a value'],
    [{ parameters: { a: { type: 'int', defaultValue: 5, maxValue: 4 } } }, 'at most 4, not 5'],
    [{ parameters: { a: { type: 'string', defaultValue: 'c', allowedValues: ['a'] } } }, 'must be one of a'],
    [{ outputs: { a: { type: 'string', value: 1 } } }, 'must be of type string'],
  ])('is refused (%#)', async (document, message) => {
    await expect(rehearse(document)).rejects.toThrow(message);
  });

  it('changes a resource in place, but cannot move it', () => {
    const { compare, forbids } = createRehearsal();
    const before = { location: 'West Europe', properties: { a: 1 } };
    expect(compare('A.B/c', before, { location: 'westeurope', properties: { a: 2 } })).toEqual({
      action: 'modify',
      properties: ['a'],
    });
    const moved = {
      stack: '',
      id: 'a',
      type: 'A.B/c',
      ...compare('A.B/c', before, { ...before, location: 'uksouth' }),
    };
    expect(forbids?.(moved as never, { document: {}, files: {} })).toContain('cannot move');
  });
});
