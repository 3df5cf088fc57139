import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createCatalog } from '../../../src/providers/aws/model/catalog/index.js';
import { createLanguage } from '../../../src/providers/aws/model/language.js';
import { isKnown, isSecret, placeholder, readable, SECRET } from '../../../src/values/marks.js';
import { attr, queue, ref } from '../../stacks/local/templates.js';
import { planBetween, planResources, resource, written } from '../../stacks/plans/support.js';
import { lines, setUp } from '../../stacks/support.js';

const language = createLanguage(createCatalog([]));
const text = { Type: 'String' };
const VALUES = { Password: SECRET, Open: placeholder('Open'), Stage: 'dev' };

function evaluate(sections) {
  const document = {
    Transform: 'AWS::LanguageExtensions',
    Parameters: { Password: { ...text, NoEcho: true }, Open: text, Stage: text },
    Mappings: { Keys: { dev: { Key: '{{resolve:ssm-secure:/key}}', Name: 'plain' } } },
    Conditions: {
      IsOpen: { 'Fn::Equals': [ref('Open'), 'a'] },
      HasPassword: { 'Fn::Not': [{ 'Fn::Equals': [ref('Password'), ''] }] },
    },
    ...sections,
  };
  const environment = { path: '', parameter: (name) => VALUES[name], childOutput: () => undefined };
  return language.evaluate(language.outline({ document, files: {} }), environment);
}

const valueFor = (Value) =>
  evaluate({
    Resources: { News: resource('SNS::Topic', { DisplayName: ref('Password') }) },
    Outputs: { Out: { Value } },
  }).output('Out');
const maybe = { 'Fn::If': ['IsOpen', 'a', ref('AWS::NoValue')] };

describe('in a plan', () => {
  it.each([
    { 'Fn::Base64': ref('Password') },
    { 'Fn::Select': [0, { 'Fn::Split': [':', ref('Password')] }] },
    { 'Fn::Sub': 'u:${Password}@h' },
    { 'Fn::ToJsonString': { key: ref('Password') } },
    { 'Fn::If': ['IsOpen', 'a', ref('Password')] },
    { 'Fn::FindInMap': ['Keys', ref('Stage'), 'Key'] },
    { 'Fn::FindInMap': ['Keys', ref('Open'), 'Key'] },
    { 'Fn::Sub': '{{resolve:secretsmanager:${News}:SecretString:key}}' },
    { 'Fn::Base64': { 'Fn::Join': ['', ['{{resolve:', 'secretsmanager:', ref('Open'), '}}']] } },
    { 'Fn::Join': ['', ref('Password')] },
    '{{resolve:ssm:/aws/reference/secretsmanager/db}}',
    '{{resolve:secretsmanager:{{resolve:ssm:/name}}:SecretString:key}}',
    attr('News', 'DisplayName'),
  ])('%j is secret', (value) => {
    expect(isSecret(valueFor(value))).toBe(true);
  });

  it.each([
    { 'Fn::If': ['HasPassword', 'on', 'off'] },
    { 'Fn::Select': [1, [ref('Password'), 'b']] },
    { 'Fn::FindInMap': ['Keys', ref('Stage'), 'Name'] },
    '{{resolve:ssm:/name}}',
  ])('%j is not secret', (value) => {
    expect(isSecret(valueFor(value))).toBe(false);
  });

  it.each([
    { 'Fn::Select': [1, [maybe, 'b', 'c']] },
    { 'Fn::Length': [maybe, 'b'] },
    { 'Fn::Select': [1, { 'Fn::Split': [',', { 'Fn::Sub': '${Open},b' }] }] },
    { 'Fn::FindInMap': ['Keys', ref('Open'), 'Name', { DefaultValue: 'other' }] },
    { 'Fn::Select': [5, ['a']] },
    { 'Fn::Jion': [] },
  ])('%j is unknown, and no guess', (value) => {
    expect(isKnown(valueFor(value))).toBe(false);
  });

  it('a loop over an unknown list has one resource, and a cycle or a long chain ends', () => {
    const chain = Array.from({ length: 500 }, (_, at) => [
      `Q${at}`,
      queue({ QueueName: attr(`Q${at + 1}`, 'QueueName') }),
    ]);
    const Resources = {
      'Fn::ForEach::Each': ['Item', { 'Fn::Split': [',', ref('Open')] }, { 'Jobs&{Item}': queue() }],
      Self: queue({ QueueName: attr('Self', 'QueueName') }),
      ...Object.fromEntries(chain),
      Q500: queue({ QueueName: 'last' }),
    };
    const [looped, self, first] = evaluate({ Resources }).resources();
    expect([looped.id, looped.source.id]).toEqual(['Jobs${Split(,, Open)}', 'Fn::ForEach::Each']);
    expect(readable([self.body.Properties, first.body.Properties])).toEqual([
      { QueueName: '${Self.QueueName}' },
      { QueueName: 'last' },
    ]);
  });

  it('the imports are those of the branches that may be taken', () => {
    const imported = (name) => ({ 'Fn::ImportValue': name });
    const stack = evaluate({
      Conditions: { Off: { 'Fn::Equals': [ref('Stage'), 'live'] } },
      Resources: {
        Jobs: queue({ QueueName: { 'Fn::If': ['Off', imported('no'), imported({ 'Fn::Sub': '${Stage}-name' })] } }),
      },
      Outputs: { Url: { Value: { 'Fn::GetStackOutput': { StackName: 'web', OutputName: 'Url' } } } },
    });
    expect(stack.imports()).toEqual([{ export: 'dev-name' }, { stack: 'web', output: 'Url' }]);
  });
});

describe('on the local location', () => {
  it('a policy that a condition chooses is the same in the plan and in the deployment', async () => {
    const file = written({
      Transform: 'AWS::LanguageExtensions',
      Conditions: { Same: { 'Fn::Equals': [{ 'Fn::Base64': 'a' }, 'YQ=='] } },
      Resources: { Data: resource('S3::Bucket', {}, { DeletionPolicy: { 'Fn::If': ['Same', 'Delete', 'Retain'] } }) },
    });
    const plan = await planBetween(file, written({ Resources: { Jobs: queue() } }));
    expect(plan).toMatchObject({ dataAtRisk: ['Data'], retained: [] });
  });

  const labelled = (DisplayName) => ({
    News: resource('SNS::Topic', { DisplayName }),
    Files: resource('S3::Bucket', { BucketName: attr('News', 'DisplayName') }),
  });

  it('an attribute follows the property of its name', async () => {
    expect(lines(await planResources(labelled('a'), labelled('b')))).toEqual(['modify News', 'replace Files']);
  });

  it("a custom resource's answer may follow its properties, and an export of it is not refused", async () => {
    const file = (Question) =>
      written({
        Resources: {
          Ask: { Type: 'Custom::Ask', Properties: { Question } },
          Files: resource('S3::Bucket', { BucketName: attr('Ask', 'Question') }),
        },
        Outputs: { Answer: { Value: attr('Ask', 'Answer'), Export: { Name: 'answer' } } },
      });
    const { stacks } = await setUp();
    await stacks.create('app', { file: file('a') });
    await stacks.create('reader', {
      file: written({ Resources: { Jobs: queue({ QueueName: { 'Fn::ImportValue': 'answer' } }) } }),
    });
    expect((await stacks.plan('app', { file: file('a') })).empty).toBe(true);
    const plan = await stacks.plan('app', { file: file('b') });
    expect(lines(plan)).toEqual(['may-replace Ask', 'may-replace Files']);
    expect(plan.notes.join()).not.toContain('will fail');
  });

  it('a stack that was stored with a made-up value for such an attribute plans no change', async () => {
    const file = written({ Resources: labelled('a'), Outputs: { Label: { Value: attr('News', 'DisplayName') } } });
    const { stacks, folder } = await setUp();
    await stacks.create('app', { file });
    const directory = join(folder, '.sfn-state', 'stacks');
    const path = join(directory, readdirSync(directory)[0]);
    const record = JSON.parse(readFileSync(path, 'utf8'));
    delete record.stack.evaluation;
    record.stack.outputs.Label = 'unknown-0123456789ab';
    record.stack.resources[1].definition.Properties.BucketName = 'unknown-0123456789ab';
    writeFileSync(path, JSON.stringify(record));
    expect((await stacks.plan('app', { file })).empty).toBe(true);
  });

  it("a resource's last property is removed like any other", async () => {
    const plan = await planResources({ Jobs: queue({ DelaySeconds: 5 }) }, { Jobs: { Type: 'AWS::SQS::Queue' } });
    expect(plan.changes[0].values).toMatchObject([{ path: 'Properties.DelaySeconds', before: 5 }]);
    expect(plan.changes[0].values[0].unknown).toBeUndefined();
  });
});
