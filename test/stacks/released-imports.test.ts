import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { setUp, setUpAws } from './support.js';

const topic = (name) => `Resources:\n  News: { Type: AWS::SNS::Topic, Properties: { DisplayName: ${name} } }\n`;
const FILES = {
  'sparkleformation/base.yaml': `${topic('base')}Outputs:\n  Out: { Value: x, Export: { Name: a } }\n`,
  'sparkleformation/reader.yaml': topic('{ Fn::ImportValue: a }'),
  'sparkleformation/legacy.yaml': topic('{ Fn::ImportValue: a }'),
  'sparkleformation/app.yaml':
    'Resources:\n  Reader: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: reader.yaml } }\n',
};

it.each([
  ['the local location', setUp],
  ['a cloud', setUpAws],
])("in %s, a child gives up its root's import, and a stack with a like name does not", async (_, start) => {
  const { stacks, folder, open } = await start({ stacks: { base: {}, app: {} } }, FILES);
  await stacks.deploy();
  for (const name of ['base', 'reader']) writeFileSync(join(folder, `sparkleformation/${name}.yaml`), topic(name));
  const failure = async () => (await (await open()).deploy([], { planOnly: true })).stacks[0].plan.failure;
  expect(await failure()).toBeUndefined();
  await stacks.create('app-legacy', { file: 'legacy' });
  expect(await failure()).toContain("'app-legacy'");
});
