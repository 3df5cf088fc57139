import { expect, it } from 'vitest';
import { setUp } from '../support.js';
import { planBetween, resource, written } from './support.js';

const summaries = ({ access }) => access.map(({ action, summary }) => `${action === 'grant' ? '+' : '-'} ${summary}`);
const sam = (Resources, more = {}) => written({ Transform: 'AWS::Serverless-2016-10-31', ...more, Resources });
const worker = (properties = {}, more = {}) =>
  resource('Serverless::Function', { InlineCode: 'x', ...properties }, more);
const api = (Auth) => resource('Serverless::Api', { StageName: 'live', Auth });
const route = (more) => ({ Events: { Get: { Type: 'Api', Properties: { Path: '/', Method: 'get', ...more } } } });
const news = { Type: 'AWS::SNS::Topic', Arn: 'arn:news' };
const connector = (Permissions) =>
  resource('Serverless::Connector', {
    Source: { Type: 'AWS::Lambda::Function', RoleName: 'theirs' },
    Destination: { Type: 'AWS::New::Thing', Arn: 'arn:new' },
    Permissions,
  });

it.each([
  [
    'an event',
    worker(),
    worker(route()),
    [
      expect.stringMatching(/^\+ apigateway.amazonaws.com may lambda:InvokeFunction on \$\{X\} if .*\/\*\/GET\/$/),
      '+ anyone may call GET / on ServerlessRestApi',
    ],
  ],
  [
    "a route's dropped authorizer",
    worker(route({ Auth: { Authorizer: 'AWS_IAM' } })),
    worker(route()),
    [
      '+ anyone may call GET / on ServerlessRestApi',
      '- anyone may call GET / on ServerlessRestApi with the authorizer AWS_IAM',
    ],
  ],
  [
    'a policy template',
    worker(),
    worker({ Policies: [{ SNSPublishMessagePolicy: { TopicName: 'news' } }, 'AdministratorAccess'] }),
    [
      expect.stringMatching(/^\+ XRole may sns:Publish on arn:.*:news$/),
      expect.stringMatching(/^\+ XRole has the managed policy .*policy\/AdministratorAccess$/),
    ],
  ],
  [
    "a resource's connector",
    worker(),
    worker({}, { Connectors: { Tell: { Properties: { Destination: news, Permissions: ['Write'] } } } }),
    ['+ ${XRole} may sns:Publish on arn:news'],
  ],
  [
    'a connector between types that SAM did not connect when this was written',
    connector(['Read']),
    connector(['Read', 'Write']),
    ['+ theirs may Write on arn:new'],
  ],
  [
    'a dropped authorizer',
    api({ DefaultAuthorizer: 'AWS_IAM' }),
    api({}),
    ['+ no longer: X has the default authorizer AWS_IAM'],
  ],
  [
    'a dropped list of addresses',
    api({ ResourcePolicy: { IpRangeWhitelist: ['10.0.0.0/8'] } }),
    api({}),
    ['+ no longer: X has the IpRangeWhitelist', '- X admits 10.0.0.0/8'],
  ],
])('in SAM, shows %s', async (_, before, after, expected) => {
  expect(summaries(await planBetween(sam({ X: before }), sam({ X: after })))).toEqual(expected);
});

it("shows what SAM's Globals give each function", async () => {
  const globals = (shared) => sam({ X: worker() }, { Globals: { Function: shared } });
  const plan = await planBetween(
    globals({ PermissionsBoundary: 'arn:limit' }),
    globals({ FunctionUrlConfig: { AuthType: 'NONE' } }),
  );
  expect(summaries(plan)).toEqual([
    '+ anyone may call the function URL on ${X}',
    '+ anyone may lambda:InvokeFunctionUrl on ${X} if FunctionUrlAuthType is NONE',
    '+ anyone may lambda:InvokeFunction on ${X} if InvokedViaFunctionUrl is true',
    '+ no longer: XRole has the permissions boundary arn:limit',
  ]);
});

const include = { 'Fn::Transform': { Name: 'AWS::Include', Parameters: { Location: 's3://b/policy.json' } } };
const Maker = { Type: 'Custom::Policy', Properties: { ServiceToken: 'arn' } };
const acl = { NetworkAclId: 'acl', RuleNumber: 5, RuleAction: 'allow', Protocol: 6, PortRange: { From: 22, To: 22 } };

it.each([
  [
    'a policy from another resource',
    resource('KMS::Key', { KeyPolicy: { 'Fn::GetAtt': ['Maker', 'Policy'] } }),
    'X has the policy ${Maker.Policy}',
  ],
  [
    'an included policy',
    resource('IAM::Policy', { Roles: ['web'], PolicyDocument: include }),
    /^web has the policy .*policy\.json/,
  ],
  ['a public database', resource('RDS::DBInstance', { PubliclyAccessible: true }), 'X has a public address'],
  [
    'a network ACL',
    resource('EC2::NetworkAclEntry', { ...acl, Ipv6CidrBlock: '::/0' }),
    'anyone (::/0) may reach tcp port 22 on acl (rule 5)',
  ],
  [
    "another account's group",
    resource('EC2::SecurityGroupIngress', {
      GroupId: 'web',
      IpProtocol: '-1',
      SourceSecurityGroupId: 'sg-1',
      SourceSecurityGroupOwnerId: '42',
    }),
    'sg-1 of 42 may reach every port on web',
  ],
  [
    'access to a cluster',
    resource('EKS::AccessEntry', { PrincipalArn: 'ann', ClusterName: 'main', KubernetesGroups: ['admins'] }),
    'ann is in the group admins on main',
  ],
])('shows %s', async (_, X, expected) => {
  const { access } = await (await setUp()).stacks.plan('app', { file: written({ Resources: { X, Maker } }) });
  expect(access.map(({ action }) => action)).toEqual(['grant']);
  expect(access[0].summary).toMatch(expected);
});
