import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compile, validate } from '../../../src/index.js';
import { BOOTSTRAP } from '../../../src/providers/aws/model/assets/bootstrap.js';
import { source, templateFile } from '../../helpers/project.js';
import { failure, lines, setUp } from '../support.js';

const stack = (url: string, more = '') =>
  `{ Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: ${url}${more} } }`;
const sam = (properties: string) =>
  `Transform: AWS::Serverless-2016-10-31\nResources:\n  Worker:\n    Type: AWS::Serverless::Function\n    Properties: { ${properties} }\n`;

it('nests a local child with only the values that are written for it, and print leaves the path', async () => {
  const { stacks, folder } = await setUp(
    {},
    {
      'sparkleformation/main.yaml': `Parameters: { Name: { Type: String, Default: parent } }
Resources: { Store: ${stack('../parts/store.cfn')} }
Outputs: { Name: { Value: !GetAtt Store.Outputs.Name } }`,
      'parts/store.cfn': `Parameters: { Name: { Type: String, Default: own } }
Resources: { Inner: ${stack('inner/queue.json')} }
Outputs: { Name: { Value: !Ref Name } }`,
      'parts/inner/queue.json': '{ "Resources": { "Q": { "Type": "AWS::SQS::Queue" } } }',
    },
  );
  const { outputs, plan } = await stacks.create('app', { file: 'main' });
  expect([outputs, lines(plan)]).toEqual([{ Name: 'own' }, ['add Store', 'add Store/Inner', 'add Store/Inner/Q']]);
  const { document } = await compile('main', { baseDirectory: folder });
  expect(document.Resources.Store.Properties).toEqual({ TemplateURL: '../parts/store.cfn' });
});

it.each([
  ['./main.yaml', 'nests itself (main → main)'],
  ['./absent.yaml', "names './absent.yaml', which does not exist"],
  ['./values.yaml', 'not a JSON or YAML template'],
  ['.', 'not a JSON or YAML template'],
])('refuses the child %s', async (url, message) => {
  const files = {
    'sparkleformation/main.yaml': `Resources: { A: ${stack(url)} }`,
    'sparkleformation/values.yaml': 'a: 1',
  };
  const { stacks } = await setUp({}, files);
  expect(await failure(stacks.plan('app', { file: 'main' }))).toContain(message);
});

it.each([
  's3://b/k',
  'https://example.test/k',
  '"{{resolve:ssm:uri}}"',
  '!Sub "${AWS::Region}/x"',
  '{ Bucket: b, Key: k }',
])('takes %s for no path', async (value) => {
  const { stacks, folder } = await setUp({}, { 'sparkleformation/main.yaml': sam(`CodeUri: ${value}`) });
  expect((await stacks.package('main')).document).toEqual((await compile('main', { baseDirectory: folder })).document);
});

it("reads a path in a dynamic's config from the file that passed it", async () => {
  const { stacks } = await setUp(
    {},
    {
      'sparkleformation/main.ts': templateFile("t.dynamic('worker', 'a', { code: '../src' });"),
      'sparkleformation/dynamics/worker.ts': source(
        "export default dynamic('worker', (t, name, config) => t.dynamic('function', name, config));",
      ),
      'src/index.js': '',
    },
  );
  expect((await stacks.package('main')).document.Resources.AFunction.Properties.Code.S3Key).toMatch(/^assets\//);
});

it.each([
  ['Runtime: python3.13, Handler: a.b, CodeUri: build/worker', 'missing-path', /build\/worker.*does not exist/],
  ['PackageType: Image', 'container-image', /does not build container images/],
  ['PackageType: Image, ImageUri: ./app', 'container-image', /does not build container images/],
])('warns of { %s } in validate, and stops a plan', async (properties, rule, message) => {
  const { stacks, folder } = await setUp({}, { 'sparkleformation/main.yaml': sam(properties) });
  expect(await validate('main', { baseDirectory: folder })).toContainEqual(
    expect.objectContaining({ severity: 'warning', rule, message: expect.stringMatching(message) }),
  );
  expect(await failure(stacks.plan('app', { file: 'main' }))).toMatch(message);
  expect((await compile('main', { baseDirectory: folder })).warnings).toEqual([]);
});

it('only warns of a missing file that CloudFormation never reads', async () => {
  const text =
    'Metadata: { AWS::ServerlessRepo::Application: { ReadmeUrl: README.md } }\nResources: { Q: { Type: AWS::SQS::Queue } }';
  const { stacks, told } = await setUp({}, { 'sparkleformation/main.yaml': text });
  expect((await stacks.create('app', { file: 'main' })).outcome).toBe('created');
  expect(told.warnings).toEqual([expect.stringContaining('README.md')]);
});

it("has a bootstrap template in which AWS's validator finds nothing", async () => {
  const { folder } = await setUp({}, { 'sparkleformation/main.json': JSON.stringify(BOOTSTRAP.template) });
  expect(await validate('main', { baseDirectory: folder })).toEqual([]);
});

it('modifies the functions that take their code from Globals, and warns of its .env once', async () => {
  const own = '  Own: { Type: AWS::Serverless::Function, Properties: { CodeUri: s3://b/k } }';
  const same = '  Same: { Type: AWS::Serverless::Function, Properties: { CodeUri: ../src } }';
  const text = `Globals: { Function: { CodeUri: ../src } }\n${sam('Handler: a.b')}${own}\n${same}`;
  const { stacks, folder, told } = await setUp({}, { 'sparkleformation/main.yaml': text, 'src/.env': 'A=1' });
  await stacks.create('app', { file: 'main' });
  expect(told.warnings).toEqual([expect.stringContaining('includes .env')]);
  writeFileSync(join(folder, 'src/a.py'), '');
  expect(lines(await stacks.plan('app', { file: 'main' }))).toEqual(['modify Worker', 'modify Same']);
});

it('packages a resource and nests a child that keep older names', async () => {
  const body = `
    t.keepName(t.resource('api', 'AWS::Lambda::Function', { code: '../src' }), 'OldApi');
    t.keepName(t.resource('store', 'AWS::CloudFormation::Stack', { templateURL: t.asset('../store.yaml') }), 'OldStore');`;
  const store = 'Resources: { Q: { Type: AWS::SQS::Queue } }';
  const { stacks } = await setUp(
    {},
    { 'sparkleformation/main.ts': templateFile(body), 'src/a.js': '', 'store.yaml': store },
  );
  expect(lines(await stacks.plan('app', { file: 'main' }))).toEqual(['add OldApi', 'add OldStore', 'add OldStore/Q']);
  expect((await stacks.package('main')).document.Resources.OldApi.Properties.Code).toHaveProperty('S3Key');
});
