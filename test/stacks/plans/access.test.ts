import { describe, expect, it } from 'vitest';
import { renderPlan, template } from '../../../src/index.js';
import { planBetween, planResources, resource, written } from './support.js';

const summaries = ({ access }) => access.map(({ action, summary }) => `${action === 'grant' ? '+' : '-'} ${summary}`);
const allow = (Action, Resource = '*', more = {}) => ({ Effect: 'Allow', Action, Resource, ...more });
const role = (...Statement) =>
  resource('IAM::Role', { Policies: [{ PolicyName: 'p', PolicyDocument: { Statement } }] });
const group = (...SecurityGroupIngress) => resource('EC2::SecurityGroup', { SecurityGroupIngress });
const ssh = (CidrIp) => ({ IpProtocol: 'tcp', FromPort: 22, ToPort: 22, CidrIp });
const blocks = { BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true };
const bucket = (PublicAccessBlockConfiguration) => resource('S3::Bucket', { PublicAccessBlockConfiguration });
const publicRead = { Statement: [allow('s3:GetObject', { 'Fn::Sub': '${Files.Arn}/*' }, { Principal: '*' })] };
const deny = allow('s3:*', '*', { Effect: 'Deny' });

it('does not show a new denial as a removal', async () => {
  const plan = await planResources({ X: role(allow('a:a')) }, { X: role(deny) });
  expect(plan.access.map(({ action, newLimit }) => [action, newLimit])).toEqual([
    ['revoke', true],
    ['revoke', undefined],
  ]);
  for (const format of ['text', 'markdown']) {
    expect(await renderPlan(plan, { format })).toMatch(
      /^ *! new limit: X is denied s3:\* on \*\s+\(\S+:\d+\)\n *- X may a:a on \*$/m,
    );
  }
});

describe('on AWS', () => {
  it.each([
    ['a wider action', role(allow('s3:GetObject')), role(allow('s3:*')), ['+ X may s3:* on *']],
    ['a narrower one', role(allow('s3:*')), role(allow('s3:Get*')), ['- X may s3:* on * (narrowed to s3:Get* on *)']],
    ['statements that are only regrouped', role(allow(['a:a', 'b:b'])), role(allow('b:b'), allow('a:a')), []],
    [
      'more resources',
      role(allow(['a:a', 'b:b'], 'x')),
      role(allow(['a:a', 'b:b'], ['x', 'y', 'z'])),
      ['+ X may a:a, b:b on y, z'],
    ],
    [
      'a dropped condition',
      role(allow('a:a', '*', { Condition: { Bool: { k: true } } })),
      role(allow('a:a')),
      ['+ X may a:a on *'],
    ],
    ['a new denial', role(), role(deny), ['- X is denied s3:* on *']],
    ['a dropped denial', role(deny), role(), ['+ no longer: X is denied s3:* on *']],
    ['a removed role that had a denial', role(deny), undefined, []],
    [
      'NotAction',
      role(),
      role({ Effect: 'Allow', NotAction: 'iam:*', Resource: '*' }),
      ['+ X may every action but iam:* on *'],
    ],
    [
      'trust and a managed policy',
      undefined,
      resource('IAM::Role', {
        AssumeRolePolicyDocument: { Statement: { Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { AWS: '*' } } },
        ManagedPolicyArns: ['arn:admin'],
      }),
      ['+ anyone may sts:AssumeRole on X', '+ X has the managed policy arn:admin'],
    ],
    [
      'a dropped boundary',
      resource('IAM::User', { PermissionsBoundary: 'b' }),
      resource('IAM::User'),
      ['+ no longer: X has the permissions boundary b'],
    ],
    [
      'a bucket policy',
      undefined,
      resource('S3::BucketPolicy', { Bucket: { Ref: 'Files' }, PolicyDocument: publicRead }),
      ['+ anyone may s3:GetObject on ${Files.Arn}/*'],
    ],
    [
      'a policy written as text',
      undefined,
      resource('Logs::ResourcePolicy', {
        PolicyDocument: JSON.stringify({ Statement: [allow('logs:*', '*', { Principal: { Service: 's' } })] }),
      }),
      ['+ s may logs:* on X'],
    ],
    [
      'a Lambda permission',
      undefined,
      resource('Lambda::Permission', { FunctionName: 'f', Action: 'lambda:InvokeFunction', Principal: '*' }),
      ['+ anyone may lambda:InvokeFunction on f'],
    ],
    [
      'a wider range',
      group(ssh('10.0.0.0/8')),
      group(ssh('0.0.0.0/0')),
      ['+ anyone (0.0.0.0/0) may reach tcp port 22 on X', '- 10.0.0.0/8 may reach tcp port 22 on X'],
    ],
    [
      'a separate rule',
      undefined,
      resource('EC2::SecurityGroupIngress', { GroupId: 'sg-1', IpProtocol: -1, CidrIpv6: '::/0' }),
      ['+ anyone (::/0) may reach every port on sg-1'],
    ],
    [
      'a public ACL',
      bucket(),
      resource('S3::Bucket', { AccessControl: 'PublicRead' }),
      ['+ anyone may read on X (a public ACL)'],
    ],
    [
      'a block turned off',
      bucket(blocks),
      bucket({ ...blocks, BlockPublicPolicy: false }),
      ['+ X can be made public, without BlockPublicPolicy'],
    ],
    ['a dropped public access block', bucket(blocks), bucket(), ['+ no longer: X has a public access block']],
    ['a role that is retained', { ...role(allow('a:a')), DeletionPolicy: 'Retain' }, undefined, []],
  ])('shows %s', async (_, before, after, expected) => {
    const Files = resource('S3::Bucket');
    expect(summaries(await planResources({ Files, X: before }, { Files, X: after }))).toEqual(expected);
  });

  it('follows a parameter into a child, and through a condition', async () => {
    const child = written({
      Parameters: { Range: { Type: 'String' } },
      Conditions: { Open: { 'Fn::Not': [{ 'Fn::Equals': [{ Ref: 'Range' }, ''] }] } },
      Resources: { Web: group({ 'Fn::If': ['Open', ssh({ Ref: 'Range' }), { Ref: 'AWS::NoValue' }] }) },
    });
    const file = written(
      { Parameters: { Office: { Type: 'String', Default: '' } } },
      { Net: [child, { Range: { Ref: 'Office' } }] },
    );
    expect((await planBetween(file, undefined, { parameters: { Office: '192.0.2.0/24' } })).access).toEqual([
      { stack: 'Net', id: 'Web', action: 'grant', summary: '192.0.2.0/24 may reach tcp port 22 on Net/Web' },
    ]);
  });

  it('shows a grant whose condition only the cloud can decide', async () => {
    const Conditions = { East: { 'Fn::Equals': [{ Ref: 'AWS::Region' }, 'us-east-1'] } };
    const file = (X) => written({ Conditions, Resources: { X } });
    const plan = await planBetween(file(role()), file(role({ 'Fn::If': ['East', allow('a:a'), allow('b:b')] })));
    expect(summaries(plan)).toEqual(['+ X may a:a on * if ${East}', '+ X may b:b on * unless ${East}']);
  });
});

it("shows Azure's role assignments, security rules and public containers", async () => {
  const file = (role, source, publicAccess) =>
    template('main', { provider: 'azure' }, (t) => {
      t.parameters.who.default = 'alice';
      const roleDefinitionId = t.fn.subscriptionResourceId('Microsoft.Authorization/roleDefinitions', role);
      const add = (name, type, properties, more = {}) => {
        t.resources[name] = { type, apiVersion: '2022-04-01', properties, ...more };
      };
      add(
        'assignment',
        'Microsoft.Authorization/roleAssignments',
        { roleDefinitionId, principalId: t.ref('who') },
        { name: t.fn.guid('a') },
      );
      const rule = {
        access: 'Allow',
        direction: 'Inbound',
        priority: 100,
        protocol: 'Tcp',
        destinationPortRange: '22',
      };
      const securityRules = [
        { name: 'ssh', properties: { ...rule, sourceAddressPrefix: source, destinationAddressPrefix: '*' } },
      ];
      add('web', 'Microsoft.Network/networkSecurityGroups', { securityRules });
      add(
        'files',
        'Microsoft.Storage/storageAccounts/blobServices/containers',
        { publicAccess },
        { name: 'a/default/b' },
      );
    });
  const plan = await planBetween(
    file('acdd72a7-3385-48ef-bd42-f606fba81ae7', '10.0.0.0/8', 'None'),
    file('8e3af657-a8ff-443c-a75c-2fe8c4bcb635', '*', 'Blob'),
  );
  expect(summaries(plan)).toEqual([
    "+ alice has the role Owner on the deployment's scope",
    '+ anyone (*) may reach tcp port 22 on * (inbound, priority 100, in web)',
    '+ anyone may read on a/default/b (public access: Blob)',
    "- alice has the role Reader on the deployment's scope",
    '- 10.0.0.0/8 may reach tcp port 22 on * (inbound, priority 100, in web)',
  ]);
  // The assignment's name is computed, and its entry still goes by the name that the plan gives it.
  expect(plan.changes.map(({ id }) => id)).toContain(plan.access[0].id);
});

it("shows Google's firewall rules and bindings", async () => {
  const file = (members, ports) =>
    template('main', { provider: 'google' }, (t) => {
      t.resource('web', 'compute.v1.firewall', { allowed: [{ IPProtocol: 'tcp', ports }] });
      t.resource('files', 'storage.v1.bucket');
      t.resources.files.accessControl = {
        gcpIamPolicy: { bindings: [{ role: 'roles/storage.objectViewer', members }] },
      };
    });
  expect(summaries(await planBetween(file([], ['443']), file(['allUsers'], ['443', '22'])))).toEqual([
    '+ anyone (0.0.0.0/0) may reach tcp port 22 on every instance (in web)',
    '+ allUsers has the role roles/storage.objectViewer on files',
  ]);
});
