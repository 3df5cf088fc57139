import { describe, expect, it } from 'vitest';
import { validate } from '../../../src/index.js';
import { isKnown, isSecret, readable } from '../../../src/values/marks.js';
import { project } from '../../helpers/project.js';
import { lines, setUp } from '../../stacks/support.js';
import { azure } from './driver/support.js';
import { planned, rehearse } from './support.js';

const SCHEMA = 'https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#';
const arm = (more) => ({ $schema: SCHEMA, contentVersion: '1.0.0.0', languageVersion: '2.0', resources: {}, ...more });
const fileOf = (more) => `${project({ 'main.json': JSON.stringify(arm(more)) })}/main.json`;
const thing = (name, more = {}) => ({ type: 'Test.Things/things', apiVersion: '2024-01-01', name, ...more });
const account = (name, more = {}) => ({
  ...{ type: 'Microsoft.Storage/storageAccounts', apiVersion: '2023-05-01', name, location: 'eastus' },
  ...{ kind: 'StorageV2', sku: { name: 'Standard_LRS' }, ...more },
});
const nested = (name, template, parameters = {}, more = {}) => ({
  ...{ type: 'Microsoft.Resources/deployments', apiVersion: '2022-09-01', name, ...more },
  properties: { mode: 'Incremental', parameters, template: arm(template) },
});
const withOutput = (source, more = {}) => arm({ ...more, outputs: { x: { value: `[${source}]` } } });
const summary = ({ changes }) => changes.map(({ action }) => action).sort();

describe('a plan and a rehearsal', () => {
  const resources = {
    web: thing("[format('web{0}', copyIndex())]", {
      copy: { name: 'web', count: 2 },
      properties: { n: '[copyIndex()]' },
    }),
    kid: nested(
      "[format('kid{0}', copyIndex())]",
      { parameters: { n: { type: 'int' } }, outputs: { twice: { type: 'int', value: "[mul(parameters('n'), 2)]" } } },
      { n: "[if(true(), createObject('value', copyIndex(3)), createObject('value', null()))]" },
      { copy: { name: 'kid', count: 2 } },
    ),
  };

  it.each([
    ["format('{{0}}{0}', 'x')", '{0}x'],
    ["concat('a', true())", 'aTrue'],
    ["reference('web[1]').n", 1],
    ["length(references('web'))", 2],
    ["reference('kid[1]').outputs.twice.value", 8],
    ["tryGet(tryGet(if(true(), reference('kid[0]'), null()), 'outputs'), 'twice', 'value')", 6],
    ["createArray(like('Abc.d', 'a*.d'), like('abc', 'b*'), distinct(createArray(1, 1, 2)))", [true, false, [1, 2]]],
    ["tryIndexFromEnd(createArray(createObject('a', 1)), 1, 'a')", 1],
    ["and(equals(resourceGroup().location, 'x'), false())", false],
  ])('both work out %s', async (source, value) => {
    const template = withOutput(source, { resources });
    expect([planned(template).output('x'), (await rehearse(template)).outputs.x]).toEqual([value, value]);
  });

  it.each(["uniqueString('a')", 'div(1, 0)', "roleDefinitions('Reader').id", "reference('web[0]').madeByAzure"])(
    'a plan leaves %s to Azure',
    (source) => expect(isKnown(planned(withOutput(source, { resources })).output('x'))).toBe(false),
  );

  it('a plan keeps the known parts of a text', () => {
    const value = planned(withOutput("toUpper(concat('a/', resourceGroup().location))")).output('x');
    expect(readable(value)).toMatch(/^A\/\$\{toUpper\(resourceGroup\(\)\.location\)\}$/);
  });
});

describe('a secret', () => {
  const more = {
    parameters: { key: { type: 'securestring' } },
    resources: { db: thing('db', { properties: { password: "[parameters('key')]", size: 1 } }) },
  };
  const key = `sfnsecret${'a'.repeat(32)}`;

  it.each([
    ["base64(parameters('key'))", true],
    ["substring(parameters('key'), 0, 3)", true],
    ["first(map(createArray(1), lambda('n', toUpper(parameters('key')))))", true],
    ["reference('db').password", true],
    ["take(listKeys('db', '2024-01-01').keys[0].value, 4)", true],
    ["tryGet(listOutputsWithSecureValues('db', '2024-01-01'), 'a')", true],
    ["reference('db').size", false],
    ["reference('db').hostName", false],
    ["first(createArray('a', parameters('key')))", false],
    ["if(empty(parameters('key')), 'off', 'on')", false],
  ])('flows into %s: %s', async (source, flows) => {
    const template = withOutput(source, more);
    const values = [planned(template).output('x'), (await rehearse(template, { key })).outputs.x];
    expect(values.map(isSecret)).toEqual([flows, flows]);
  });
});

describe('what Bicep emits', () => {
  const parameters = {
    label: { type: 'string', defaultValue: 'one' },
    tags: { $ref: '#/definitions/tags', nullable: true },
    key: { type: 'securestring', nullable: true },
  };
  const nullable = { definitions: { tags: { type: 'object' } }, parameters };

  it('can be updated with nullable and untyped parameters', async () => {
    const { stacks } = await setUp();
    const resources = { a: thing("[parameters('label')]", { properties: { any: "[parameters('any').a]" } }) };
    const file = fileOf({ ...nullable, parameters: { ...parameters, any: {} }, resources });
    await stacks.create('app', { file, parameters: { any: { a: 1 }, tags: null } });
    expect((await stacks.plan('app', { file })).empty).toBe(true);
    expect(summary(await stacks.plan('app', { file, parameters: { label: 'two' } }))).toEqual(['add', 'remove']);
  });

  it('can be updated with nullable parameters on Azure', async () => {
    const { settings, calls } = await azure();
    const { stacks } = await setUp({ location: 'cloud', locations: { cloud: { provider: 'azure', ...settings } } });
    const file = fileOf({ parameters: { ...parameters, tags: { type: 'object', nullable: true } }, resources: [] });
    await stacks.create('app', { file });
    await stacks.update('app', { file, parameters: { label: 'two' } });
    const sent = calls.findLast(({ method }) => method === 'PUT').body.properties.parameters;
    expect(sent).toEqual({ label: { value: 'two' } });
  });

  it.each([
    ['a name', '[uniqueString(deployment().name)]', {}],
    ['a default', "[parameters('p')]", { p: { type: 'string', defaultValue: '[uniqueString(newGuid())]' } }],
    ['the time', "[parameters('p')]", { p: { type: 'string', defaultValue: '[uniqueString(utcNow())]' } }],
  ])('makes a new resource at each update if %s comes from the deployment', async (_, name, more) => {
    const { stacks } = await setUp();
    const file = fileOf({ parameters: { ...more, label: parameters.label }, resources: { a: account(name) } });
    await stacks.create('app', { file });
    for (const label of ['two', 'three']) {
      expect((await stacks.plan('app', { file })).empty).toBe(true);
      const { plan } = await stacks.update('app', { file, parameters: { label } });
      expect([summary(plan), plan.dataAtRisk.length]).toEqual([['add', 'remove'], 1]);
    }
  });

  it('keeps the resources and outputs of a module that is named after the deployment', async () => {
    const { stacks } = await setUp();
    const module = { resources: { a: account('files') }, outputs: { name: { type: 'string', value: 'files' } } };
    const file = fileOf({ resources: { kid: nested("[format('{0}-kid', uniqueString(deployment().name))]", module) } });
    await stacks.create('app', { file });
    expect(await stacks.plan('app', { file, tags: { team: 'a' } })).toMatchObject({ changes: [], outputs: [] });
  });

  it('keeps a resource that goes to another module, and loses only one that goes altogether', async () => {
    const { stacks } = await setUp();
    const module = (name, resources) => fileOf({ resources: { kid: nested(name, { resources }) } });
    const [files, logs] = [account('files'), account('logs')];
    await stacks.create('app', { file: module('old', { files, logs }) });
    const renamed = await stacks.plan('app', { file: module('new', { files, logs }) });
    expect([lines(renamed), renamed.dataAtRisk]).toEqual([['add new', 'remove old'], []]);
    const edited = await stacks.plan('app', { file: module('new', { files: { ...files, tags: { a: 'b' } } }) });
    expect(lines(edited)).toEqual(['add new', 'modify new/files', 'remove old', 'remove old/logs']);
    expect(edited.changes[1].values).toMatchObject([{ path: 'tags', after: { a: 'b' } }]);
    expect(edited.dataAtRisk).toEqual(['old', 'old/logs']);
  });

  it("shows a module's outputs under the name that its change has", async () => {
    const { stacks } = await setUp();
    const name = "[format('{0}-kid', uniqueString(deployment().name))]";
    const saying = (value) =>
      fileOf({ resources: { kid: nested(name, { outputs: { x: { type: 'string', value } } }) } });
    await stacks.create('app', { file: saying('one') });
    const { changes, outputs } = await stacks.plan('app', { file: saying('two') });
    expect(outputs).toMatchObject([{ stack: changes[0].id, before: 'one', after: 'two' }]);
  });

  it('names the variable that cannot be evaluated', async () => {
    const { stacks } = await setUp();
    const file = fileOf({ variables: { outer: "[variables('inner')]", inner: "[createObject('a', 1).b]" } });
    await expect(stacks.create('app', { file })).rejects.toThrow(
      "template: the variable inner: there is no property 'b'",
    );
  });

  it('finds a resource by its symbol first, and by its ID at any scope', async () => {
    const group = "managementGroupResourceId('Test.Things/things', 'config')";
    const resources = {
      config: thing('main'),
      other: thing('config', { dependsOn: ['config'] }),
      first: thing('first', { dependsOn: [`[${group}]`] }),
      unused: thing("[last(split(null(), '/'))]", { existing: true, condition: false }),
    };
    const $schema = SCHEMA.replace('deploymentT', 'managementGroupDeploymentT');
    expect((await rehearse(arm({ $schema, resources }))).resources.map(({ id }) => id)).toEqual([
      'main',
      'config',
      'first',
    ]);
  });

  const hub = { type: 'Microsoft.EventHub/namespaces', apiVersion: '2024-01-01', location: 'eastus' };
  const wrongDefault = { parameters: { n: { type: 'int', defaultValue: '' } }, variables: { n: "[parameters('n')]" } };
  const using = (declaration) => ({ parameters: { p: declaration }, variables: { p: "[parameters('p')]" } });

  it.each([
    ['a default that the parent overrides', { resources: { kid: nested('kid', wrongDefault, { n: { value: 1 } }) } }],
    ['a child of over 1 MB', { resources: { kid: nested('kid', { variables: { text: 'a'.repeat(1_100_000) } }) } }],
    [
      'a name from a parameter',
      { ...using({ type: 'string' }), resources: { a: { ...hub, name: "[parameters('p')]" } } },
    ],
    ['a secure default with no text', using({ type: 'secureObject', defaultValue: { enabled: false } })],
    ['roleDefinitions()', { variables: { role: "[roleDefinitions('Reader').id]" } }],
    ['the length of a secret', { ...using({ type: 'securestring' }), ...withOutput("length(parameters('p'))") }],
  ])('gets no finding for %s', async (_, template) => {
    expect(await validate(fileOf(template))).toEqual([]);
  });

  it.each([
    ['parameter-default', { resources: { kid: nested('kid', wrongDefault) } }],
    ['exposed-secret', using({ type: 'secureObject', defaultValue: { password: 'tulip' } })],
    ['exposed-secret', { ...using({ type: 'securestring' }), ...withOutput("split(parameters('p'), ':')[0]") }],
  ])('still gets %s', async (rule, template) => {
    expect(await validate(fileOf(template))).toMatchObject([{ rule }]);
  });
});
