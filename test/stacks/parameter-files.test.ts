import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readParametersFile } from '../../src/stacks/parameters/file.js';
import { project } from '../helpers/project.js';
import { setUp, taking } from './support.js';

async function read(content, declared = ['Name', 'Zones']) {
  const text = typeof content === 'string' ? content : JSON.stringify(content, null, 2);
  const file = join(project({ values: text }), 'values');
  const { values, tags, warnings } = await readParametersFile(file, (name) => declared.includes(name));
  const given = Object.fromEntries(values.map(({ name, value }) => [name, value?.value ?? value]));
  return { given, tags, warnings: warnings.map(({ message }) => message) };
}

const given = { Name: 'a b=c', Zones: '1,2' };
const listed = (key, value) => Object.entries(given).map((pair) => ({ [key]: pair[0], [value]: pair[1] }));
const cliList = listed('ParameterKey', 'ParameterValue');

it.each([
  ['a map', given],
  ["the AWS CLI's list", [...cliList, { ParameterKey: 'Kept', ParameterValue: '', UsePreviousValue: true }]],
  ['a list of names and values', listed('name', 'value')],
  ['a list of texts', ['Name=a b=c', 'ParameterKey=Zones,ParameterValue=1\\,2']],
  ['ARM', { $schema: 'x', parameters: { Name: { value: 'a b=c', metadata: {} }, Zones: { value: '1,2' } } }],
  ['describe-stacks', { Stacks: [{ StackName: 'a', Parameters: cliList, Tags: [{ Key: 'a', Value: 'b' }] }] }],
  ['sfn export', { formatVersion: 1, parameters: given, tags: { a: 'b' } }],
  ['lines', '# note\nName = a b=c\n\nZones=1,2\n'],
  ['a .env file', 'export Name="a b=c" # note\r\nZones=\'1,2\'\r\n'],
  ["a shell's arguments", '"Name=a b=c" Zones=1,2\n'],
])('reads %s', async (_, content) => expect(await read(content)).toEqual({ given, tags: {}, warnings: [] }));

it.each([
  ['CodePipeline', { Parameters: given, Tags: { team: 'shop' } }],
  ['rain', 'Parameters:\n  Name: a b=c\n  Zones: 1,2\nTags:\n  team: shop\n'],
  ['Git sync', { 'template-file-path': 'a.yaml', parameters: given, tags: { team: 'shop' } }],
  ['--cli-input-json', { StackName: 'a', Parameters: cliList, Tags: [{ Key: 'team', Value: 'shop' }] }],
])('reads the parameters and tags of %s', async (_, content) => {
  expect(await read(content)).toEqual({ given, tags: { team: 'shop' }, warnings: [] });
});

it('takes tags and parameters for values where the template declares those names', async () => {
  const content = { parameters: { a: 1 }, tags: { b: 2 } };
  expect(await read(content, ['parameters', 'tags'])).toEqual({ given: content, tags: {}, warnings: [] });
});

it.each([
  ['', 'gives no parameter a value'],
  ['[]', 'gives no parameter a value'],
  ['Parameters:\nTags:\n', 'gives no parameter a value'],
  [{ Parameters: given, StackPolicy: { Statement: [] } }, 'the StackPolicy of a parameters file is not applied'],
  [{ Parameters: given, Tagz: { a: 'b' } }, "'Tagz' in a parameters file is ignored"],
  ['Name=a\nName=b', "'Name' is given twice"],
  ['Name: a\nName: b', "duplicate key 'Name'"],
])('warns of %j', async (content, warning) => {
  expect((await read(content)).warnings).toEqual([expect.stringContaining(warning)]);
});

it.each(['Name=a\nhunter2', 'Name=a\nZones=hunter2 # b', 'Name=a\nZones="hunter2'])(
  'refuses %j at its line, and shows no value',
  async (text) => {
    const { message } = await read(text).catch((error) => error);
    expect(message).toContain('values:2');
    expect(message).not.toContain('hunter2');
  },
);

it("applies a file's tags below those of the flags, and passes on every warning", async () => {
  const { stacks, told, folder } = await setUp(
    {},
    {
      '.sfn': 'location: local\nvalidate: true\nvalidate: false\ntags: { team: all, site: eu }',
      'a.yaml': 'Parameters: { Name: till }\nTags: { team: shop, cost: 1 }\nStackPolicy: { Statement: [] }',
    },
  );
  await stacks.create('app', {
    file: taking({ name: {} }),
    parametersFile: [join(folder, 'a.yaml')],
    tags: { cost: '2' },
  });
  expect(await stacks.describe('app')).toMatchObject({
    parameters: { Name: 'till' },
    tags: { team: 'shop', site: 'eu', cost: '2' },
  });
  expect(told.warnings).toEqual([
    expect.stringContaining("duplicate key 'validate'"),
    expect.stringContaining('StackPolicy'),
  ]);
});
