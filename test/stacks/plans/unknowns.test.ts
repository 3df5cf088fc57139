// What the templates do not decide is shown as possible, and never left out.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { renderPlan, template } from '../../../src/index.js';
import { Refusal, startAws } from '../../providers/aws/driver/server/index.js';
import { failure, lines, setUp, setUpAws } from '../support.js';
import { planBetween, planResources, resource, written } from './support.js';

const topic = { News: resource('SNS::Topic') };
const secret = { Type: 'String', NoEcho: true };
const grants = ({ access }) => access.flatMap(({ action, summary }) => (action === 'grant' ? summary : []));

async function withoutChangeSets(settings = {}) {
  const { endpoint } = await startAws();
  const cloud = { region: 'us-east-1', endpoint, nesting_bucket: 'templates', method: 'direct' };
  return (await setUp({ location: 'cloud', locations: { cloud }, ...settings })).stacks;
}

describe('data is at risk', () => {
  it('in a nested stack that may go, although a replacement would be retained', async () => {
    const child = written({ Resources: { Files: resource('S3::Bucket', {}, { UpdateReplacePolicy: 'Retain' }) } });
    const file = written(
      {
        Parameters: { Key: secret },
        Conditions: { On: { 'Fn::Equals': [{ Ref: 'Key' }, 'first'] } },
        Resources: topic,
      },
      { Data: [child, {}] },
    ).overrides((t) => {
      t.Resources.Data.Condition = 'On';
    });
    const stacks = await withoutChangeSets({ protect_data: true });
    await stacks.create('app', { file, parameters: { Key: 'first' } });
    expect(await failure(stacks.update('app', { file, parameters: { Key: 'second' } }))).toMatch('lost in Data/Files');
  });

  it('in a module', async () => {
    const plan = await planResources({ ...topic, Store: { Type: 'Acme::Data::Store::MODULE' } }, topic);
    expect(plan.dataAtRisk).toEqual(['Store']);
  });

  it('in a stuck stack that cannot be read', async () => {
    const { aws, stacks } = await setUpAws({ protect_data: true });
    await stacks.create('app', { file: written({ Resources: { Files: resource('S3::Bucket') } }) });
    aws.cloud.lookUp('app').status = 'DELETE_FAILED';
    const denied = new Refusal('AccessDenied', 'Not allowed', 403);
    aws.inject('ListStackResources', denied, denied);
    expect(await failure(stacks.destroy('app'))).toMatch('data may be lost in app');
    expect(aws.inputs('DeleteStack')).toEqual([]);
  });
});

it('a plan without a change set lists what a loop adds', async () => {
  const loop = (items) => ({
    Transform: 'AWS::LanguageExtensions',
    Parameters: { Names: { Type: 'CommaDelimitedList', Default: 'A' } },
    Resources: { 'Fn::ForEach::Queues': ['Name', items, { 'Jobs${Name}': resource('SQS::Queue') }] },
  });
  const stacks = await withoutChangeSets();
  expect(lines(await stacks.plan('app', { file: written(loop(['A', 'B'])) }))).toEqual(['add JobsA', 'add JobsB']);
  expect(lines(await stacks.plan('app', { file: written(loop({ Ref: 'Names' })) }))).toEqual(['add JobsA']);
});

describe('the access section', () => {
  it('has the grants of a resource that a failed deployment never made', async () => {
    const { stacks } = await setUpAws();
    const file = (Type) =>
      written({
        Resources: {
          ...topic,
          First: { Type, Properties: { Reason: 'No' } },
          Admin: resource('IAM::Role', { ManagedPolicyArns: ['admin'] }, { DependsOn: 'First' }),
        },
      });
    await failure(stacks.create('app', { file: file('Custom::Fail'), rollback: false }));
    expect(grants(await stacks.plan('app', { file: file('Custom::Fail') }))).toEqual([
      'Admin has the managed policy admin',
    ]);
  });

  it('has a rule whose secret changes, and not one whose secret stays', async () => {
    const ingress = { IpProtocol: 'tcp', FromPort: 22, ToPort: 22, CidrIp: { Ref: 'Office' } };
    const file = (Tags) =>
      written({
        Parameters: { Office: secret },
        Resources: { Web: resource('EC2::SecurityGroup', { SecurityGroupIngress: [ingress], Tags }) },
      });
    const { stacks } = await setUp();
    await stacks.create('app', { file: file([]), parameters: { Office: '10.0.0.0/8' } });
    expect(grants(await stacks.plan('app', { parameters: { Office: '0.0.0.0/0' } }))).toEqual([
      '**** may reach tcp port 22 on Web (the secret in it may change)',
    ]);
    expect(grants(await stacks.plan('app', { file: file([{ Key: 'a', Value: 'b' }]) }))).toEqual([]);
  });

  it('is followed by a note on each nested stack that it cannot look into', async () => {
    const Other = resource('CloudFormation::Stack', { TemplateURL: 'https://example.com/child.json' });
    const plan = await planBetween(
      written({ Resources: topic }),
      written({ Resources: { ...topic, Other } }, { Ours: [written({ Resources: topic }), {}] }),
    );
    expect(plan.notes).toContain('access is not shown for Other, whose template is kept elsewhere');
  });
});

it('a plan with only the fields of the first release can be rendered', async () => {
  const changes = [{ stack: '', id: 'Files', type: 'AWS::S3::Bucket', action: 'replace', properties: ['BucketName'] }];
  const lists = { changes, dataAtRisk: ['Files'], parameters: [], notes: [] };
  const plan = { name: 'app', location: 'aws', action: 'update', empty: false, ...lists };
  for (const format of ['text', 'markdown'])
    expect(await renderPlan(plan, { format })).toMatch(/replace +Files.*\n +BucketName\n/);
});

it("the access section has a Key Vault's policies that a loop makes", async () => {
  const input = { objectId: "[parameters('ids')[copyIndex('accessPolicies')]]", permissions: { secrets: ['all'] } };
  const copy = [{ name: 'accessPolicies', count: "[length(parameters('ids'))]", input }];
  const vault = { type: 'Microsoft.KeyVault/vaults', apiVersion: '2023-07-01', name: 'keys', properties: { copy } };
  const document = {
    $schema: 'https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#',
    contentVersion: '1.0.0.0',
    parameters: { ids: { type: 'array' } },
    resources: [vault],
  };
  const { stacks } = await setUp({ provider: 'azure' }, { 'sparkleformation/main.json': JSON.stringify(document) });
  await stacks.create('app', { file: 'main', parameters: { ids: ['ann'] } });
  expect(grants(await stacks.plan('app', { parameters: { ids: ['ann', 'bob'] } })).join()).toMatch(/bob.*secrets/);
});

it("the access section has a dataset's readers and a database's networks", async () => {
  const resources = (t) => {
    const ipConfiguration = { authorizedNetworks: [{ value: '0.0.0.0/0' }] };
    t.resource('db', 'sqladmin.v1beta4.instance', { settings: { ipConfiguration } });
    t.resource('sales', 'bigquery.v2.dataset', { access: [{ role: 'READER', specialGroup: 'allAuthenticatedUsers' }] });
  };
  const plan = await (await setUp()).stacks.plan('app', { file: template({ provider: 'google' }, resources) });
  expect(grants(plan)).toEqual(['0.0.0.0/0 may reach db', 'allAuthenticatedUsers has the role READER on sales']);
});

it("a stack that was rehearsed without SAM's Globals plans only what has changed", async () => {
  const file = (Timeout) =>
    written({
      Transform: 'AWS::Serverless-2016-10-31',
      Globals: { Function: { Timeout } },
      Resources: { Worker: resource('Serverless::Function', { InlineCode: 'x' }) },
    });
  const { stacks, folder } = await setUp();
  await stacks.create('app', { file: file(5) });
  const state = join(folder, '.sfn-state');
  const path = join(
    state,
    readdirSync(state, { recursive: true }).find((each) => /app.*\.json$/.test(each)),
  );
  const record = JSON.parse(readFileSync(path, 'utf8'));
  delete record.stack.evaluation;
  delete record.stack.resources[0].definition.Properties.Timeout;
  writeFileSync(path, JSON.stringify(record));
  expect((await stacks.plan('app', { file: file(5) })).empty).toBe(true);
  expect((await stacks.plan('app', { file: file(6) })).changes[0].values).toMatchObject([{ before: 5, after: 6 }]);
});
