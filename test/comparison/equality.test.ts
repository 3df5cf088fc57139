import { expect, it } from 'vitest';
import { compile, renderDiff } from '../../src/index.js';
import { resource, written } from '../stacks/plans/support.js';
import { setUp, setUpAws } from '../stacks/support.js';

const setting = (json: string) => `{ "Transform": "AWS::LanguageExtensions", "Resources": { "Setting": {
  "Type": "AWS::SSM::Parameter", "Properties": { "Type": "String", "Value": { "Fn::ToJsonString": ${json} } } } } }`;
const ORDERED = '{"b":1,"10":{"z":1,"2":2,"1":3},"2":3}';
const files = {
  'sparkleformation/ordered.json': setting(ORDERED),
  'sparkleformation/flow.yaml': `# YAML\n${setting(ORDERED)}`,
  'sparkleformation/moved.json': setting('{"2":3,"b":1,"10":{"z":1,"2":2,"1":3}}'),
  'sparkleformation/quoted.json': setting(ORDERED.replace('"b":1', '"b":"1"')),
};

it.each(['ordered', 'flow'])('prints the keys of Fn::ToJsonString in the order of the file %s', async (name) => {
  const { folder } = await setUp({}, files);
  const { document, files: deployable } = await compile(name, { baseDirectory: folder });
  expect(JSON.stringify(document)).toContain(ORDERED);
  expect(Object.values(deployable)[0].replace(/\s/g, '')).toContain(ORDERED);
});

it('shows a new order or type inside Fn::ToJsonString', async () => {
  const { stacks } = await setUp({}, files);
  expect(await renderDiff(await stacks.diffTemplates('moved', 'ordered'))).toContain(`${ORDERED} → {"2":3,"b":1,`);
  expect(await stacks.diffTemplates('quoted', 'ordered')).toMatchObject([{ before: 1, after: '1' }]);
});

it.each([setUp, setUpAws])('reads that order back from a stack', async (start) => {
  const { stacks } = await start({}, files);
  await stacks.create('app', { file: 'ordered' });
  expect(await stacks.diff('app', { file: 'ordered' })).toEqual([]);
  expect(await stacks.diff('app', { file: 'moved' })).toHaveLength(1);
});

it('plans a new order as a change', async () => {
  const { stacks } = await setUp({}, files);
  await stacks.create('app', { file: 'ordered' });
  expect((await stacks.plan('app')).empty).toBe(true);
  expect((await stacks.plan('app', { file: 'moved' })).changes[0].values).toMatchObject([{ before: ORDERED }]);
});

it('takes 5 for "5" only on a cloud that does', async () => {
  const { stacks } = await setUp();
  const queue = (DelaySeconds) => written({ Resources: { Jobs: resource('SQS::Queue', { DelaySeconds }) } });
  const azure = (size) =>
    written({ resources: { a: { type: 'A.B/c', apiVersion: '1', properties: { size } } } }, {}, 'azure');
  expect(await stacks.diffTemplates(queue(5), queue('5'))).toEqual([]);
  expect(await stacks.diffTemplates(azure(5), azure('5'))).toHaveLength(1);
});

it("leaves out the address of a child whose content is compared, and not another's", async () => {
  const { stacks } = await setUp();
  const parent = (TemplateURL, Stack?) =>
    written({ Resources: { Child: resource('CloudFormation::Stack', { TemplateURL, Stack }) } });
  const content = { Resources: { Jobs: resource('SQS::Queue') } };
  expect(await stacks.diffTemplates(parent('https://a', content), parent('https://b', content))).toEqual([]);
  expect(await stacks.diffTemplates(parent('https://a'), parent('https://b'))).toHaveLength(1);
});
