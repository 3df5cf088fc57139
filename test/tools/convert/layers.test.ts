import { join } from 'node:path';
import { compile } from 'sparkleformation';
import { expect, it } from 'vitest';
import { compileIn } from '../../../src/compiler/compile.js';
import { Project } from '../../../src/compiler/project.js';
import { readDocument } from '../../../src/files/document.js';
import { CLOUDFORMATION_YAML } from '../../../src/providers/aws/model/yaml.js';
import { project, templateFile } from '../../helpers/project.js';

const LEGACY = `Parameters:
  stage: { Type: String }
Resources:
  oldQueue:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: !Ref stage
Outputs:
  QueueArn: { Value: !GetAtt oldQueue.Arn }
`;

const ARM = `{
  "$schema": "https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#",
  "contentVersion": "1.0.0.0", // note
  "resources": [
    { "type": "Microsoft.Web/serverfarms", "apiVersion": "2022-03-01", "name": "shop" },
    { "type": "Microsoft.Web/sites", "apiVersion": "2022-03-01", "name": "shop" },
    { "type": "Microsoft.Storage/storageAccounts", "apiVersion": "2023-01-01",
      "name": "[uniqueString('a')]" }
  ]
}`;

const documentOf = async (files, options = {}) =>
  (await compile('main', { baseDirectory: project(files), ...options })).document;

it.each(['serverless.yaml', 'classic.json', 'symbolic.json'])('prints %s as it is written', async (name) => {
  const file = new URL(`fixtures/${name}`, import.meta.url).pathname;
  expect((await compile(file, { baseDirectory: project() })).document).toEqual(
    (await readDocument(file, CLOUDFORMATION_YAML)).value,
  );
});

it('splits an attribute at the first dot, in each of its forms', async () => {
  const forms = ['!GetAtt C.Outputs.Url', "{ 'Fn::GetAtt': C.Outputs.Url }", '!GetAtt [C, Outputs.Url]'];
  const { Metadata } = await documentOf({ 'sparkleformation/main.YAML': `Resources: {}\nMetadata: [${forms}]` });
  expect(Metadata).toEqual(forms.map(() => ({ 'Fn::GetAtt': ['C', 'Outputs.Url'] })));
});

it('is the base of a merge layer, from a pack', async () => {
  const { Resources } = await documentOf(
    {
      'team/sparkleformation/main.template': LEGACY,
      'sparkleformation/main.ts': templateFile(
        't.resources.oldQueue.properties.delaySeconds = 5;',
        "{ layering: 'merge' }",
      ),
    },
    { sparklePack: './team' },
  );
  expect(Resources).toEqual({
    oldQueue: { Type: 'AWS::SQS::Queue', Properties: { QueueName: { Ref: 'stage' }, DelaySeconds: 5 } },
  });
});

it('is nested and wired', async () => {
  const { Resources } = await documentOf({
    'sparkleformation/legacy.yml': LEGACY,
    'sparkleformation/main.ts': templateFile("t.raw(t.parameters).stage = { Type: 'String' }; t.nest('legacy');"),
  });
  expect(Resources.Legacy.Properties.Parameters).toEqual({ stage: { Ref: 'stage' } });
  expect(Object.keys(Resources.Legacy.Properties.Stack.Resources)).toEqual(['oldQueue']);
});

it('gives each ARM resource a name that another layer can use', async () => {
  const body = "t.resources.shop2.kind = 'app'; t.resources.storageAccounts.kind = 'StorageV2';";
  const { resources } = await documentOf({
    'sparkleformation/legacy.json': ARM,
    'sparkleformation/main.ts': templateFile(body, "{ provider: 'azure', inherit: 'legacy' }"),
  });
  expect(resources.map(({ name, kind }) => [name, kind])).toEqual([
    ['shop', undefined],
    ['shop', 'app'],
    ["[uniqueString('a')]", 'StorageV2'],
  ]);
});

it.each([
  ['main.yaml', LEGACY, ['Resources', 'oldQueue', 'Properties', 'QueueName'], 7],
  ['main.json', ARM, ['resources', 'storageAccounts', 'name'], 8],
])('knows the line of each value in %s', async (name, text, path, line) => {
  const baseDirectory = project({ [`sparkleformation/${name}`]: text });
  const { root } = await compileIn(new Project({ baseDirectory }), 'main');
  expect(root.originOf(path).place()).toMatchObject({ file: join(baseDirectory, 'sparkleformation', name), line });
});

it('says that a file is no template', async () => {
  await expect(documentOf({ 'sparkleformation/main.yaml': 'a: 1' })).rejects.toThrow('not a template of any known');
});

it('neither names the loop of an ARM file nor respells its keys', async () => {
  const original = {
    ...(await documentOf({ 'sparkleformation/main.json': ARM })),
    parameters: { size: { Type: 'String', DefaultValue: 'S' } },
    resources: [{ type: 'A.B/c', apiVersion: '1', name: '[string(copyIndex())]', copy: { count: 2 } }],
  };
  expect(await documentOf({ 'sparkleformation/main.json': JSON.stringify(original) })).toEqual(original);
});

it('keeps 8.0 apart from 8 wherever CloudFormation may read it as text', async () => {
  const { Mappings, Resources } = await documentOf({
    'sparkleformation/main.json': `{
      "Mappings": { "Engines": { "mysql": { "version": 8.00, "other": 5.70 } } },
      "Resources": {
        "Db": { "Type": "AWS::RDS::DBInstance", "Properties": { "EngineVersion": { "Fn::If": ["A", 8.0, 8] } } },
        "Alarm": { "Type": "AWS::CloudWatch::Alarm", "Properties": { "Threshold": { "Fn::If": ["A", 80.0, 1] } } },
        "Rule": { "Type": "AWS::Events::Rule", "Properties": { "EventPattern": { "severity": [4.0] } } },
        "Own": { "Type": "Custom::Thing", "Properties": { "Version": 1.0 } }
      }
    }`,
  });
  expect(Mappings.Engines.mysql).toEqual({ version: '8.00', other: '5.70' });
  expect(Object.values(Resources).map(({ Properties }) => Properties)).toEqual([
    { EngineVersion: { 'Fn::If': ['A', '8.0', 8] } },
    { Threshold: { 'Fn::If': ['A', 80, 1] } },
    { EventPattern: { severity: [4] } },
    { Version: '1.0' },
  ]);
});

it("gives a state machine the numbers that it demands, though YAML's 2.0 is text elsewhere", async () => {
  const { Resources } = await documentOf({
    'sparkleformation/main.yaml': `Resources:
      Flow:
        Type: AWS::Serverless::StateMachine
        Properties: { Definition: { Version: 1.0, States: { A: { Retry: [{ BackoffRate: 2.0 }] } } } }`,
  });
  expect(Resources.Flow.Properties.Definition).toEqual({
    Version: '1.0',
    States: { A: { Retry: [{ BackoffRate: 2 }] } },
  });
});

it("lets a layer replace the default of an ARM file's parameter", async () => {
  const { parameters } = await documentOf({
    'sparkleformation/legacy.json': ARM.replace(
      '"resources"',
      '"parameters": { "size": { "type": "int", "defaultValue": 1 } }, $&',
    ),
    'sparkleformation/main.ts': templateFile(
      't.parameters.size.default = 2;',
      "{ provider: 'azure', inherit: 'legacy' }",
    ),
  });
  expect(parameters.size).toEqual({ type: 'int', defaultValue: 2 });
});
