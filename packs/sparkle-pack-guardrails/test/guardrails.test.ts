import { fileURLToPath } from 'node:url';
import { template } from 'sparkleformation';
import { compileTemplate } from 'sparkleformation/testing';
import { expect, it } from 'vitest';
import { project, source } from '../../../test/helpers/project.js';
import { everything as application } from '../../sparkle-pack-aws/test/everything.js';

const guardrails = fileURLToPath(new URL('..', import.meta.url));
const aws = fileURLToPath(new URL('../../sparkle-pack-aws', import.meta.url));
const within = (pack, files = {}) => ({ baseDirectory: project(files), sparklePack: pack });
const reported = async (stack) => (await stack.lint()).map(({ rule, path }) => `${rule} ${path}`);
const managed = { Key: 'managed-by', Value: 'sparkleformation' };

const everything = template('main', (t) => {
  const { vpc, privateSubnetIds: subnetIds } = t.dynamic('zoned_vpc', 'main', { nat: 'single' });
  const where = { vpcId: t.ref(vpc), subnetIds };
  t.dynamic('private_bucket', 'files');
  t.dynamic('reliable_queue', 'jobs');
  t.dynamic('logged_function', 'work', { code: { zipFile: '//' }, runtime: 'nodejs24.x' });
  t.dynamic('web_service', 'api', {
    ...where,
    image: 'app:1',
    balancerSubnetIds: subnetIds,
    allowedCidr: '10.0.0.0/16',
  });
  t.outputs.address.value = t.dynamic('managed_database', 'shop', where).address;
});

const handWritten = template('main', (t) => {
  t.resource('files', 'AWS::EFS::FileSystem');
  t.resource('table', 'AWS::DynamoDB::Table', {
    billingMode: 'PAY_PER_REQUEST',
    keySchema: [{ attributeName: 'id', keyType: 'HASH' }],
    attributeDefinitions: [{ attributeName: 'id', attributeType: 'S' }],
  });
  t.resource('front', 'AWS::ElasticLoadBalancingV2::LoadBalancer', { subnets: ['subnet-0123abcd', 'subnet-0123abce'] });
});

it('guards all that the AWS pack makes, and renames nothing', async () => {
  const plain = await compileTemplate(everything, within(aws));
  const guarded = await compileTemplate(everything, within(guardrails));
  expect(Object.keys(guarded.template.Resources)).toEqual(Object.keys(plain.template.Resources));
  expect(guarded.template.Outputs).toEqual(plain.template.Outputs);

  for (const name of ['FilesS3Bucket', 'FilesS3BucketPolicy', 'JobsDeadSqsQueue', 'JobsDeadSqsQueueInlinePolicy']) {
    expect(guarded.resource(name).body, name).toMatchObject({
      DeletionPolicy: 'RetainExceptOnCreate',
      UpdateReplacePolicy: 'Retain',
    });
  }
  expect(guarded.resource('ShopRdsDbInstance').body).toMatchObject({
    DeletionPolicy: 'Snapshot',
    Properties: { DeletionProtection: true, DeleteAutomatedBackups: false, Tags: [managed] },
  });
  expect(guarded.resource('WorkLogsLogGroup').properties.RetentionInDays).toBe(90);
  expect(await reported(guarded)).toEqual([]);
  await guarded.assertValid();
});

it('guards the blocks of an application, and what connects them', async () => {
  const scheduled = application.overrides((t) => {
    const role = t.dynamic('iam_role', 'flow');
    t.trigger('rate(1 day)', t.dynamic('step_functions_state_machine', 'flow', { roleArn: t.attr(role, 'arn') }));
    for (const name of [role, 'flowStepFunctionsStateMachine']) t.tags(name, { [managed.Key]: managed.Value });
  });
  const plain = await compileTemplate(scheduled, within(aws));
  const guarded = await compileTemplate(scheduled, within(guardrails));
  expect(Object.keys(guarded.template.Resources)).toEqual(Object.keys(plain.template.Resources));
  expect(await reported(guarded)).toEqual([]);
  expect(guarded.resource('OrdersDynamodbTable').properties.DeletionProtectionEnabled).toBe(true);
  expect(guarded.resource('HttpAccessLogsLogGroup').properties.RetentionInDays).toBe(90);
  expect(guarded.resource('SiteContent').body.DeletionPolicy).toBe('RetainExceptOnCreate');
  for (const name of ['ErrorsCloudwatchAlarm', 'SiteCloudfrontDistribution', 'ApiLambdaFunction']) {
    expect(guarded.resource(name).properties.Tags, name).toEqual([managed]);
  }
});

it('adds nothing twice when the component follows the layers', async () => {
  const once = await compileTemplate(everything, within(guardrails));
  const twice = await compileTemplate(everything.load('guardrails'), within(guardrails));
  expect(twice.template).toEqual(once.template);
});

it("reports a team's own resources, until the component is loaded", async () => {
  expect((await reported(await compileTemplate(handWritten, within(guardrails)))).sort()).toEqual([
    'guardrails/deletion-protection Resources.Front.Properties.LoadBalancerAttributes',
    'guardrails/deletion-protection Resources.Table.Properties.DeletionProtectionEnabled',
    'guardrails/retention Resources.Files.DeletionPolicy',
    'guardrails/retention Resources.Files.UpdateReplacePolicy',
    'guardrails/retention Resources.Table.DeletionPolicy',
    'guardrails/retention Resources.Table.UpdateReplacePolicy',
    'guardrails/tags Resources.Files',
    'guardrails/tags Resources.Front',
    'guardrails/tags Resources.Table',
  ]);
  const guarded = await compileTemplate(handWritten.load('guardrails'), within(guardrails));
  expect(await reported(guarded)).toEqual([]);
  await guarded.assertValid();
});

it("leaves an author's choice for the rules to judge", async () => {
  const main = template('main', (t) => {
    t.conditions.live = t.fn.equals(t.fn.region, 'eu-west-1');
    t.resource('scratch', 'AWS::S3::Bucket').deletionPolicy = 'Delete';
    t.resource('open', 'AWS::RDS::DBCluster', { deletionProtection: false });
    t.resource('staged', 'AWS::RDS::DBCluster', { deletionProtection: t.fn.if('live', true, false) });
    t.resource('member', 'AWS::RDS::DBInstance', { dbClusterIdentifier: t.ref('open') });
  }).load('guardrails');
  const stack = await compileTemplate(main, within(guardrails));
  expect(await reported(stack)).toEqual([
    'guardrails/retention Resources.Scratch.DeletionPolicy',
    'guardrails/deletion-protection Resources.Open.Properties.DeletionProtection',
  ]);
  expect(stack.resource('member').properties).toEqual({ DBClusterIdentifier: { Ref: 'Open' }, Tags: [managed] });
});

const own = {
  'sparkleformation/registry/own.ts': source(`
    export const tags = registry('guardrail_tags', { provider: 'any' }, () => ({ team: 'shop' }));
    export const days = registry('guardrail_log_days', () => 365);`),
};

it("takes the project's tags and log period", async () => {
  const stack = await compileTemplate(everything, within(guardrails, own));
  stack.hasResource('AWS::Logs::LogGroup', { RetentionInDays: 365, Tags: [managed, { Key: 'team', Value: 'shop' }] });
});

it('only tags on other clouds', async () => {
  const main = template('main', { provider: 'azure' }, (t) => void t.dynamic('network_virtual_networks', 'main'));
  const stack = await compileTemplate(main.load('guardrails'), within(guardrails, own));
  expect(stack.resources()[0].body.tags).toEqual({ 'managed-by': 'sparkleformation', team: 'shop' });
});
