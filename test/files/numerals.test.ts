import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { configure } from '../../src/config/load.js';
import { compile, template } from '../../src/index.js';
import { project } from '../helpers/project.js';
import { failure, setUp, taking } from '../stacks/support.js';

const printed = async (text: string, extension = 'json') =>
  (await compile('main', { baseDirectory: project({ [`sparkleformation/main.${extension}`]: text }) })).document;

describe('a template', () => {
  it.each(['8.10', '8.0', '1e3', '1E+3', '-0', '0.0000001', '3.14159265358979323846'])(
    'keeps %s in a text property, in JSON as in YAML',
    async (typed) => {
      const text = `{ "Resources": { "Db": { "Type": "AWS::RDS::DBCluster", "Properties": { "EngineVersion": ${typed} } } } }`;
      for (const extension of ['json', 'yaml']) {
        expect((await printed(text, extension)).Resources.Db.Properties.EngineVersion).toBe(typed);
      }
    },
  );

  it("keeps the numbers of a Number parameter, and the spelling of a String's", async () => {
    const { Parameters } = await printed(`{ "Resources": {}, "Parameters": {
      "Ratio": { "Type": "Number", "Default": 0.50, "MinValue": 0.10 },
      "Version": { "Type": "String", "Default": 1.10, "AllowedValues": [1.1, 1.10] } } }`);
    expect(Parameters).toEqual({
      Ratio: { Type: 'Number', Default: 0.5, MinValue: 0.1 },
      Version: { Type: 'String', Default: '1.10', AllowedValues: [1.1, '1.10'] },
    });
  });

  it('for ARM keeps a spelling only where text is declared', async () => {
    const server = `{ "type": "Microsoft.DBforMySQL/flexibleServers", "apiVersion": "2023-12-30", "name": "db",
      "tags": { "release": 1.10 }, "properties": { "version": 8.0, "storage": { "storageSizeGB": 20.0 } } }`;
    const { parameters, variables, resources } = await printed(`{ "contentVersion": "1.0.0.0",
      "parameters": { "version": { "type": "string", "defaultValue": 1.10, "minLength": 3.0 } },
      "variables": { "ratio": 0.50 },
      "resources": [${server}, { "type": "Microsoft.Resources/deployments", "apiVersion": "2025-04-01", "name": "inner",
        "properties": { "mode": "Incremental", "template": { "resources": [${server}] } } }] }`);
    expect(parameters.version).toMatchObject({ defaultValue: '1.10', minLength: 3 });
    expect(variables).toEqual({ ratio: 0.5 });
    const expected = { tags: { release: '1.10' }, properties: { version: '8.0', storage: { storageSizeGB: 20 } } };
    expect([resources[0], resources[1].properties.template.resources[0]]).toMatchObject([expected, expected]);
  });
});

describe('the value of a parameter', () => {
  const file = taking({ Text: {}, Texts: { type: 'CommaDelimitedList' }, Ratio: { type: 'Number' }, Data: {} });
  const values = '{ "Text": 1.10, "Texts": [1.10, 2.0], "Ratio": 0.50, "Data": { "cpu": 0.50 } }';
  const expected = { Text: '1.10', Texts: '1.10,2.0', Ratio: '0.5', Data: '{"cpu":0.5}' };

  it('keeps its spelling in a JSON file if the parameter takes text', async () => {
    const { stacks, folder } = await setUp(
      {},
      {
        'values.json': `{ "Parameters": ${values}, "Tags": { "release": 2.10 } }`,
        'list.json': '[{ "ParameterKey": "Text", "ParameterValue": 3.10 }]',
        'arm.json': '{ "$schema": "", "parameters": { "Text": { "value": 4.10 } } }',
      },
    );
    await stacks.create('app', { file, parametersFile: [join(folder, 'values.json')] });
    expect(await stacks.describe('app')).toMatchObject({ parameters: expected, tags: { release: '2.10' } });
    for (const [name, text] of Object.entries({ 'list.json': '3.10', 'arm.json': '4.10' })) {
      await stacks.update('app', { parametersFile: [join(folder, name)] });
      expect((await stacks.describe('app')).parameters.Text).toBe(text);
    }
  });

  it('does so in a JSON configuration too', async () => {
    const { stacks } = await setUp(
      {},
      { '.sfn': `{ "location": "local", "validate": false, "parameters": ${values} }` },
    );
    await stacks.create('app', { file });
    expect((await stacks.describe('app')).parameters).toEqual(expected);
  });

  it('does so at compile time', async () => {
    const folder = project({ 'values.json': '{ "text": 1.10, "ratio": 0.50, "data": { "cpu": 0.50 } }' });
    const compileParameters = { text: {}, ratio: { type: 'number' }, data: { type: 'complex' } };
    const seen = [];
    const main = template('main', { compileParameters }, (t) => {
      seen.push(...Object.keys(compileParameters).map((name) => t.state(name)));
    });
    await compile(main, { compileParametersFile: join(folder, 'values.json') });
    expect(seen).toEqual(['1.10', 0.5, { cpu: 0.5 }]);
  });
});

describe('a setting', () => {
  const read = async (text: string) => (await configure('conf', { directory: project({ '.sfn': text }) })).settings;

  it('takes a number as its text, and text as its number', async () => {
    const text = `{ "nesting_prefix": 1.10, "plan_name": 2024, "concurrency": "2", "apply_stack": [1.0],
      "tags": { "a": 2.50 }, "locations": { "lab": { "project": 3.10 } } }`;
    expect(await read(text)).toMatchObject({
      nestingPrefix: '1.10',
      planName: '2024',
      concurrency: 2,
      applyStack: ['1.0'],
      tags: { a: '2.50' },
      locations: { lab: { project: '3.10' } },
    });
  });

  it.each(['format_version: "1"', 'format_version: 1.0', '{ "format_version": 1.0 }'])('reads %s', async (text) => {
    expect((await read(text)).formatVersion).toBe(1);
  });

  it.each([
    ['format_version: "2"', /not 2\n.*upgrade/s],
    ['format_version: true', /not true\n.*write format_version: 1/s],
    ['concurrency: ""', /takes a number/],
  ])('refuses %s', async (text, message) => expect(await failure(read(text))).toMatch(message));
});
